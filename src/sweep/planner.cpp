#include "sweep/planner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <unordered_map>
#include <utility>

#include "core/stop.hpp"
#include "core/text.hpp"
#include "results/history.hpp"

namespace meritsweep {
namespace {

/// Past this many, a repeat is just evaluated again: memory matters more than a rare saving.
constexpr std::size_t most_remembered = 300000;

/// Finds the evaluations that an earlier study or sampled point has too.
class Repeats {
public:
    explicit Repeats(const std::vector<Projection>& all) {
        for (const auto& projection : all) ++family_of(projection).projections;
    }

    bool are_possible(const Projection& projection) {
        return projection.study().sample.has_value() || family_of(projection).projections > 1;
    }

    /// Remembers the evaluation if it is new.
    bool has(const Projection& projection, const std::string& key) {
        auto& planned = family_of(projection).planned;
        const auto [first, last] = planned.equal_range(key);
        if (std::any_of(first, last, [&](const auto& seen) { return covers(*seen.second, projection); }))
            return true;
        if (remembered_++ < most_remembered) planned.emplace(key, &projection);
        return false;
    }

private:
    /// The projections of one model on one system.
    struct Family {
        std::size_t projections = 0;
        std::unordered_multimap<std::string, const Projection*> planned;
    };

    Family& family_of(const Projection& projection) {
        return families_[{projection.model().name, projection.system().hash}];
    }

    static bool covers(const Projection& earlier, const Projection& later) {
        return std::ranges::all_of(later.tables(), [&](const std::string& table) {
            return std::ranges::count(earlier.tables(), table) > 0;
        });
    }

    std::map<std::pair<std::string_view, std::string_view>, Family> families_;
    std::size_t remembered_ = 0;
};

/// How many stored results each cause makes useless.
using Losses = std::map<std::string, std::uint64_t>;

std::string lack_of_tables(const StoredEvaluation& stored, std::vector<std::string> tables) {
    std::erase_if(tables, [&](const std::string& table) { return stored.has_tables({table}); });
    return fmt::format("the {} {} {} not asked for then", tables.size() > 1 ? "tables" : "table",
                       join(tables, ", "), tables.size() > 1 ? "were" : "was");
}

/// Fills in what is stored and what is missing.
Losses find_missing(const Projection& projection, const std::string& program_version, Store* store,
                    const History* history, Repeats& repeats, Work& work) {
    const bool look_up = store != nullptr && store->has_evaluations(work.context);
    const bool remember = repeats.are_possible(projection);
    const std::string& file = projection.system().file;
    const ModelSpec& model = projection.model();
    const ContextRow now{work.context, model.name, version_of(model, program_version),
                         projection.system().hash};
    const auto forerunners =
        history != nullptr ? history->forerunners(now, file) : std::vector<std::int64_t>();
    std::map<std::int64_t, std::uint64_t> replaced;
    Losses losses;
    Cursor cursor(projection);
    for (std::uint64_t evaluation = 0; evaluation < projection.size(); ++evaluation) {
        if (!look_up && forerunners.empty() && (!remember || evaluation > 4 * most_remembered)) {
            work.missing.push_back({evaluation, projection.size() - evaluation});
            break;
        }
        throw_if_stop_requested();
        cursor.move_to(evaluation);
        const std::string& key = cursor.key();
        if (remember && repeats.has(projection, key)) continue;
        const auto stored = look_up ? store->find(work.context, key) : std::nullopt;
        const bool succeeded = stored && stored->status != Status::failed;
        if (succeeded && stored->has_tables(projection.tables())) {
            ++work.stored;
            continue;
        }
        work.missing.push_back({evaluation, 1});
        if (succeeded) {
            ++losses[lack_of_tables(*stored, projection.tables())];
            continue;
        }
        const auto earlier = std::ranges::find_if(
            forerunners, [&](std::int64_t context) { return store->find(context, key).has_value(); });
        if (earlier != forerunners.end()) ++replaced[*earlier];
    }
    for (const auto& [context, count] : replaced) losses[history->change(context, now, file)] += count;
    return losses;
}

}  // namespace

std::vector<Work> plan_work(const BoundJob& job, Store* store, const std::string& version) {
    std::vector<Work> plan;
    std::set<std::int64_t> contexts;
    plan.reserve(job.projections.size());
    for (const auto& projection : job.projections) {
        Work& work = plan.emplace_back(Work{Batch{plan.size()}});
        if (store != nullptr) work.context = store->context(projection.system(), projection.model(), version);
        contexts.insert(work.context);
    }
    const auto history =
        store != nullptr ? std::make_unique<const History>(job.job, contexts, *store) : nullptr;

    Repeats repeats(job.projections);
    std::map<std::string, Losses> by_model;
    for (Work& work : plan) {
        const Projection& projection = job.projections[work.missing.projection];
        for (const auto& [cause, count] :
             find_missing(projection, version, store, history.get(), repeats, work))
            by_model[projection.model().name][cause] += count;
    }
    for (Work& work : plan) {
        const std::string& model = job.projections[work.missing.projection].model().name;
        std::vector<std::string> lines;
        for (const auto& [cause, count] : std::exchange(by_model[model], {}))
            lines.push_back(fmt::format("note: {} of {} cannot be reused, because {}.",
                                        counted(count, "stored result"), model, cause));
        work.why_not_reused = join(lines, "\n");
    }
    return plan;
}

}  // namespace meritsweep
