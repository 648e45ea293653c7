#include "results/export.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <vector>

#include "core/text.hpp"
#include "results/csv.hpp"
#include "results/kept_rows.hpp"
#include "results/stored_rows.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_listed_failures = 100;
constexpr std::size_t most_listed_notes = 200;

struct FailureRow {
    static constexpr TableHeading heading{"failures", "The evaluations that failed, and why."};
    TextKey model{"model", "Model"};
    TextKey parameters{"parameters", "Parameters"};
    Text reason{"reason", "Reason"};
};

/// How many evaluations gave each set of notes, in order of appearance.
class NoteCounts {
public:
    void add(std::int64_t id) {
        if (id == 0 || (order_.size() >= 100 * most_listed_notes && !counts_.contains(id))) return;
        if (counts_[id]++ == 0) order_.push_back(id);
    }

    std::vector<Note> notes(Store& store) const {
        std::vector<Note> all;
        for (const std::int64_t id : order_) {
            for (const auto& text : split(store.notes(id), '\n')) {
                const auto known = std::ranges::find(all, text, &Note::text);
                if (known != all.end()) {
                    known->evaluations += counts_.at(id);
                } else if (all.size() < most_listed_notes) {
                    all.push_back({text, counts_.at(id)});
                }
            }
        }
        return all;
    }

private:
    std::map<std::int64_t, std::uint64_t> counts_;
    std::vector<std::int64_t> order_;
};

}  // namespace

StudyOutcome export_study(const Study& study, const std::string& version, Store& store,
                          OutputFolder& folder) {
    const StoredStudy stored(study, version, store);
    StudyOutcome outcome{.points = Grid(study).size()};
    NoteCounts notes;
    std::string failures = "[]";
    const auto visit = [&](const Projection& projection, const Cursor& cursor,
                           const StoredEvaluation& evaluation) {
        notes.add(evaluation.notes);
        if (evaluation.status != Status::failed) return;
        const Failure failure{projection.model().name, cursor.description(), std::string(evaluation.reason)};
        append_row(failures, {failure.model, failure.parameters, failure.reason});
        if (outcome.failures.size() < most_listed_failures) outcome.failures.push_back(failure);
    };
    const bool is_read_again =
        study.sample || !study.minimise.empty() || !study.figures || !study.figures->children.empty();
    write_table(summary_layout(study),
                is_read_again ? kept_rows(stored.summary(visit), folder.root()) : stored.summary(visit),
                study, folder, outcome);
    if (!is_read_again) outcome.tables.front().source = stored.summary();
    outcome.notes = notes.notes(store);
    write_table(tables_of<FailureRow>().front(), rows_in(std::move(failures)), study, folder, outcome);

    for (std::size_t model = 0; model < study.models.size(); ++model) {
        for (const auto& table : study.models[model].tables) {
            if (std::ranges::count(study.tables, table.name) == 0) continue;
            write_table(table_layout(study, study.models[model], table), stored.table(model, table), study,
                        folder, outcome);
        }
    }
    store.commit(0);
    return outcome;
}

}  // namespace meritsweep
