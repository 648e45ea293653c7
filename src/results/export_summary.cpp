#include "results/export_summary.hpp"

#include <algorithm>
#include <limits>
#include <map>
#include <numeric>

#include "core/stop.hpp"
#include "core/text.hpp"
#include "results/csv.hpp"
#include "results/row_text.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_listed_failures = 100;
constexpr std::size_t most_listed_notes = 200;

/// What is gathered once from each evaluation.
class Findings {
public:
    Findings(const Study& study, OutputFolder& folder) : study_(study), folder_(folder) {}

    void add_failure(Failure failure) {
        if (!failures_file_) {
            failures_file_.emplace(
                folder_, study_,
                TableSpec{"failures",
                          "The evaluations that failed, and why.",
                          {{"model", "Model"}, {"parameters", "Parameters"}, {"reason", "Reason"}}});
        }
        failures_file_->add({failure.model, failure.parameters, failure.reason});
        if (failures_.size() < most_listed_failures) failures_.push_back(std::move(failure));
    }

    void add_notes(std::int64_t id) {
        if (id == 0 || (note_order_.size() >= 100 * most_listed_notes && !note_counts_.contains(id))) return;
        if (note_counts_[id]++ == 0) note_order_.push_back(id);
    }

    void finish(Store& store, StudyOutcome& outcome) {
        outcome.failures = failures_;
        if (failures_file_) outcome.tables.push_back(failures_file_->commit());
        for (const std::int64_t id : note_order_) {
            for (const auto& text : split(store.notes(id), '\n')) {
                const auto known = std::ranges::find(outcome.notes, text, &Note::text);
                if (known != outcome.notes.end()) {
                    known->evaluations += note_counts_[id];
                } else if (outcome.notes.size() < most_listed_notes) {
                    outcome.notes.push_back({text, note_counts_[id]});
                }
            }
        }
    }

private:
    const Study& study_;
    OutputFolder& folder_;
    std::optional<CsvWriter> failures_file_;
    std::vector<Failure> failures_;
    std::map<std::int64_t, std::uint64_t> note_counts_;
    std::vector<std::int64_t> note_order_;
};

/// One model's cells of the summary. Many points share an evaluation, so recent ones are kept.
class ModelCells {
public:
    struct Cells {
        std::uint64_t evaluation = std::numeric_limits<std::uint64_t>::max();
        std::optional<Status> status;  ///< None if it is not stored.
        std::string text;
    };

    ModelCells(const StoredModel& model, Store& store, Findings& findings)
        : projection_(model.projection),
          context_(model.context),
          store_(store),
          findings_(findings),
          cursor_(projection_),
          columns_(projection_.model().headlines, projection_.study()),
          recent_(std::min<std::uint64_t>(projection_.size(), 32749)),
          seen_(projection_.size()) {
        const auto& headlines = projection_.model().headlines;
        for (const auto& name : projection_.model().leading) {
            leading_.push_back({static_cast<std::size_t>(std::ranges::find(headlines, name, &Column::name) -
                                                         headlines.begin())});
        }
    }

    const Cells& at(const Coordinates& point) {
        const std::uint64_t evaluation = projection_.evaluation_at(point);
        Cells& cells = recent_[evaluation % recent_.size()];
        if (cells.evaluation != evaluation) load(evaluation, cells);
        return cells;
    }

    void add_ranges(const TableSpec& summary, std::vector<HeadlineRange>& ranges) const {
        for (const auto& range : leading_) {
            if (range.least > range.greatest) continue;
            const auto column = std::ranges::find(
                summary.columns, projection_.model().headlines[range.position].name, &Column::name);
            if (column != summary.columns.end()) ranges.push_back({*column, range.least, range.greatest});
        }
    }

private:
    struct Extremes {
        std::size_t position;
        double least = std::numeric_limits<double>::max();
        double greatest = std::numeric_limits<double>::lowest();
    };

    void load(std::uint64_t evaluation, Cells& cells) {
        cursor_.move_to(evaluation);
        const auto stored = store_.find(context_, cursor_.key());
        cells.evaluation = evaluation;
        cells.status.reset();
        cells.text.clear();
        if (!stored || (stored->status != Status::failed && !stored->has_tables(projection_.tables())))
            return;
        cells.status = stored->status;
        row_.assign(1, '[').append(stored->headlines);
        tokens_.clear();
        if (stored->headlines != "[]") EncodedRows(row_).next(tokens_);
        columns_.append(tokens_, cells.text);
        if (seen_[evaluation]) return;
        seen_[evaluation] = true;
        findings_.add_notes(stored->notes);
        if (stored->status == Status::failed) {
            findings_.add_failure(
                {projection_.model().name, cursor_.description(), std::string(stored->reason)});
        }
        for (auto& range : leading_) {
            const auto value =
                range.position < tokens_.size() ? parse_number(tokens_[range.position]) : std::nullopt;
            if (value)
                range = {range.position, std::min(range.least, *value), std::max(range.greatest, *value)};
        }
    }

    const Projection& projection_;
    std::int64_t context_;
    Store& store_;
    Findings& findings_;
    Cursor cursor_;
    RowCells columns_;
    std::vector<Cells> recent_;
    std::vector<bool> seen_;
    std::vector<Extremes> leading_;
    std::string row_;
    std::vector<std::string_view> tokens_;
};

}  // namespace

ExportedStudy export_summary(const Grid& grid, const std::vector<StoredModel>& models, Store& store,
                             OutputFolder& folder) {
    const Study& study = grid.study();
    Findings findings(study, folder);
    std::vector<ModelCells> parts;
    parts.reserve(models.size());
    for (const auto& model : models) parts.emplace_back(model, store, findings);
    std::vector<std::size_t> dimensions(grid.dimensions().size());
    std::iota(dimensions.begin(), dimensions.end(), 0);

    ExportedStudy exported{{.points = grid.size()}};
    StudyOutcome& outcome = exported.outcome;
    CsvWriter file(folder, study, summary_layout(study));
    RowPrefix prefix(grid, swept_parameters(study));
    Coordinates point(dimensions.size());
    std::string line;
    std::string headlines;
    do {
        throw_if_stop_requested();
        std::optional<Status> status = Status::ok;
        headlines.clear();
        for (auto& part : parts) {
            const auto& cells = part.at(point);
            status = status && cells.status ? std::max(status, cells.status) : std::nullopt;
            headlines += cells.text;
        }
        if (!status) continue;
        ++outcome.finished_points;
        if (status == Status::failed) ++outcome.failed_points;
        if (status == Status::no_equilibrium) ++outcome.no_equilibrium_points;
        line.clear();
        prefix.append(point, line);
        line.append(to_text(*status)).append(1, ',').append(headlines).back() = '\n';
        file.add_line(line);
    } while (grid.advance(point, dimensions));

    outcome.tables.push_back(file.commit());
    for (const auto& part : parts) part.add_ranges(outcome.tables.front().layout, exported.ranges);
    findings.finish(store, outcome);
    return exported;
}

}  // namespace meritsweep
