#include "analysis/surrogate/sweep_points.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <filesystem>
#include <map>

#include "core/error.hpp"
#include "core/text.hpp"
#include "results/csv.hpp"

namespace meritsweep {
namespace {

namespace fs = std::filesystem;

using Cells = std::vector<std::string_view>;

std::string summary_file(const PointChoice& choice) {
    std::vector<std::string> studies;
    std::error_code unreadable;
    for (const auto& entry : fs::directory_iterator(choice.folder, unreadable)) {
        if (fs::is_regular_file(entry.path() / "summary.csv", unreadable))
            studies.push_back(entry.path().filename());
    }
    std::ranges::sort(studies);
    const Location folder{choice.folder};
    if (studies.empty()) {
        throw InputError(folder,
                         "there is no summary table here. Give the folder that meritsweep run wrote; for a "
                         "sweep that has not finished, run meritsweep report on it first.");
    }
    if (choice.study.empty() && studies.size() > 1) {
        throw InputError(
            folder, fmt::format("this job has several studies. Choose {} with --study.", one_of(studies)));
    }
    const std::string& study = choice.study.empty() ? studies.front() : choice.study;
    if (std::ranges::count(studies, study) == 0) {
        throw InputError(folder, fmt::format("there is no study {}.{}", study,
                                             studies.front() == "tables" ? " Leave out --study."
                                                                         : suggestion(study, studies)));
    }
    return fs::path(choice.folder) / study / "summary.csv";
}

struct Filter {
    std::size_t column;
    std::string value;

    bool keeps(const Cells& cells) const {
        const auto number = parse_number(value);
        return number ? parse_number(cells[column]) == number : cells[column] == value;
    }
};

/// The chosen columns of a summary's rows.
class ChosenRows {
public:
    ChosenRows(const std::string& file, const PointChoice& choice) : where_{file, 1}, summary_(file) {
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
        while (next_row()) {
            if (!std::ranges::all_of(filters_, [&](const Filter& filter) { return filter.keeps(cells_); }))
                continue;
            if (!read(inputs_, point.inputs) || !read(outputs_, point.targets)) {
                ++incomplete_;
                continue;
            }
            for (auto& other : others_) {
                if (other.first.empty()) other.first = cells_[other.column];
                other.varies = other.varies || other.first != cells_[other.column];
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
            if (other.varies) varying.push_back(summary_.header()[other.column]);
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
        const auto& header = summary_.header();
        const auto found = std::ranges::find(header, name);
        if (found == header.end())
            throw InputError(where_, fmt::format("there is no column {}.{}", name, suggestion(name, header)));
        return static_cast<std::size_t>(found - header.begin());
    }

    bool next_row() {
        ++where_.line;
        try {
            return summary_.next(cells_);
        } catch (const std::runtime_error&) {
            throw InputError(
                where_, "this row does not match the header. Write the tables again with meritsweep report.");
        }
    }

    bool read(const std::vector<std::size_t>& columns, std::vector<double>& values) const {
        values.clear();
        for (const auto column : columns) {
            if (cells_[column].empty()) return false;
            const auto number = parse_number(cells_[column]);
            if (!number) {
                throw InputError(
                    where_, fmt::format("{0} is \"{1}\", but a network takes only numbers. Leave it out, "
                                        "and fit a network for each value with --where {0}={1}.",
                                        summary_.header()[column], cells_[column]));
            }
            values.push_back(*number);
        }
        return true;
    }

    Location where_;
    CsvReader summary_;
    Cells cells_;
    std::vector<std::size_t> inputs_;
    std::vector<std::size_t> outputs_;
    std::vector<Filter> filters_;
    std::vector<OtherParameter> others_;
    std::uint64_t incomplete_ = 0;
};

}  // namespace

std::uint64_t lot_of(const std::vector<double>& values, const Random& random) {
    Random stream = random;
    for (const double value : values) stream = stream.of(std::bit_cast<std::uint64_t>(value));
    return stream();
}

SweepPoints read_sweep_points(const PointChoice& choice, std::uint64_t seed) {
    SweepPoints sweep{.file = summary_file(choice)};
    ChosenRows rows(sweep.file, choice);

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

}  // namespace meritsweep
