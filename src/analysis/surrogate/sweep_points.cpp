#include "analysis/surrogate/sweep_points.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <map>

#include "core/error.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "results/documents.hpp"
#include "results/stored_rows.hpp"

namespace meritsweep {
namespace {

const Study& chosen_study(const PointChoice& choice, const Job& job) {
    const Location folder{choice.folder};
    const auto studies = names_of(job.studies);
    // The one study of a job without `studies:` has its tables in a folder of this name.
    const bool is_unnamed = studies.front().empty();
    if (studies.size() == 1 && (choice.study.empty() || (is_unnamed && choice.study == "tables")))
        return job.studies.front();
    if (choice.study.empty())
        throw InputError(
            folder, fmt::format("this job has several studies. Choose {} with --study.", one_of(studies)));
    if (const auto study = find_name(studies, choice.study)) return job.studies[*study];
    throw InputError(folder,
                     fmt::format("there is no study {}.{}", choice.study,
                                 is_unnamed ? " Leave out --study." : suggestion(choice.study, studies)));
}

struct Filter {
    std::size_t column;
    std::string value;

    bool keeps(const Row& row) const {
        return row.text(column) == value || row.number(column) == parse_number(value);
    }
};

/// The chosen columns of a summary's rows.
class ChosenRows {
public:
    ChosenRows(const TableSpec& layout, RowReader next, const PointChoice& choice)
        : where_{choice.folder}, header_(names_of(layout.columns)), next_(std::move(next)) {
        for (const auto& name : choice.inputs) inputs_.push_back(column(name));
        for (const auto& name : choice.outputs) outputs_.push_back(column(name));
        for (const auto& condition : choice.where) {
            const auto equals = condition.find('=');
            if (equals == std::string::npos)
                throw InputError({"--where"}, fmt::format("\"{}\" is not COLUMN=VALUE.", condition));
            filters_.push_back({column(condition.substr(0, equals)), condition.substr(equals + 1)});
        }
        for (std::size_t swept = 0; swept < column("status"); ++swept) {
            if (std::ranges::count(inputs_, swept) == 0) others_.push_back({swept});
        }
    }

    /// Fills `point` from the next row that passes the filters and has every value.
    bool next(Example& point) {
        while (next_(row_)) {
            if (!std::ranges::all_of(filters_, [&](const Filter& filter) { return filter.keeps(row_); }))
                continue;
            if (!read(inputs_, point.inputs) || !read(outputs_, point.targets)) {
                ++incomplete_;
                continue;
            }
            for (auto& other : others_) {
                if (other.first.empty()) other.first = row_.text(other.column);
                other.varies = other.varies || other.first != row_.text(other.column);
            }
            return true;
        }
        return false;
    }

    std::vector<std::string> warnings() const {
        std::vector<std::string> warnings;
        if (incomplete_ > 0) {
            warnings.push_back(
                fmt::format("Left out {} with an empty cell, from a failure or a market with no equilibrium. "
                            "The network will still give numbers there, which mean nothing.",
                            counted(incomplete_, "point")));
        }
        std::vector<std::string> varying;
        for (const auto& other : others_) {
            if (other.varies) varying.push_back(header_[other.column]);
        }
        if (!varying.empty()) {
            warnings.push_back(
                fmt::format("The sweep also varies {}. Any effect on the outputs counts as error: "
                            "add to --inputs, or fix with --where.",
                            join(varying, ", ")));
        }
        return warnings;
    }

private:
    struct OtherParameter {
        std::size_t column;
        std::string first;
        bool varies = false;
    };

    std::size_t column(const std::string& name) const {
        if (const auto found = find_name(header_, name)) return *found;
        throw InputError(where_, fmt::format("summary has no column {}.{}", name, suggestion(name, header_)));
    }

    bool read(const std::vector<std::size_t>& columns, std::vector<double>& values) const {
        values.clear();
        for (const auto column : columns) {
            if (row_.text(column).empty()) return false;
            const auto number = parse_number(row_.text(column));
            if (!number) {
                throw InputError(
                    where_, fmt::format("{0} is \"{1}\", but a network takes only numbers. Leave it out, "
                                        "and fit a network for each value with --where {0}={1}.",
                                        header_[column], row_.text(column)));
            }
            values.push_back(*number);
        }
        return true;
    }

    Location where_;
    std::vector<std::string> header_;
    RowReader next_;
    Row row_;
    std::vector<std::size_t> inputs_;
    std::vector<std::size_t> outputs_;
    std::vector<Filter> filters_;
    std::vector<OtherParameter> others_;
    std::uint64_t incomplete_ = 0;
};

SweepPoints choose_points(ChosenRows rows, const PointChoice& choice, std::uint64_t seed) {
    SweepPoints sweep{.file = choice.folder};
    // Keeping the lowest lots gives a uniform choice in which equal rows count once.
    const Random random = Random(seed).of("points");
    std::map<std::uint64_t, Example> by_lot;
    bool thinned = false;
    for (Example point; rows.next(point);) {
        const auto lot = lot_of(point.targets, random.of(lot_of(point.inputs, random)));
        const bool full = by_lot.size() == choice.most_points;
        if (by_lot.contains(lot)) continue;
        thinned = thinned || full;
        if (full && lot > by_lot.rbegin()->first) continue;
        if (full) by_lot.erase(std::prev(by_lot.end()));
        by_lot.emplace(lot, point);
    }
    for (auto& [lot, point] : by_lot) sweep.points.push_back(std::move(point));
    sweep.warnings = rows.warnings();
    if (thinned) {
        sweep.warnings.push_back(
            fmt::format("Using {} of the sweep, chosen at random; --max-points takes more.",
                        counted(choice.most_points, "point")));
    }
    return sweep;
}

}  // namespace

std::uint64_t lot_of(const std::vector<double>& values, const Random& random) {
    Random stream = random;
    for (const double value : values) stream = stream.of(std::bit_cast<std::uint64_t>(value));
    return stream();
}

SweepPoints read_sweep_points(const PointChoice& choice, std::uint64_t seed) {
    Store store = Store::of_sweep(choice.folder);
    const Job job = store.job();
    const Study& study = chosen_study(choice, job);
    const StoredStudy stored(study, run_from(store.document("run").value()).version, store);
    const auto among = [&](double share) {
        return choose_points({summary_layout(study), stored.summary({}, share)(), choice}, choice, seed);
    };
    // Looking a point up is slow, so of a very large sweep only a part is read, if that gives enough.
    constexpr double most_read_whole = 200'000;
    const auto points = static_cast<double>(Grid(study).size());
    if (const double share = 4 * static_cast<double>(choice.most_points) / points;
        points > most_read_whole && share < 0.5) {
        if (SweepPoints part = among(share); part.points.size() == choice.most_points) return part;
    }
    return among(1);
}

}  // namespace meritsweep
