#include "sweep/planner.hpp"

#include <algorithm>
#include <unordered_map>

#include "core/stop.hpp"

namespace meritsweep {
namespace {

/// Past this many, a repeat is just evaluated again: memory matters more than a rare saving.
constexpr std::size_t most_remembered = 300000;

bool may_repeat(const Projection& projection, const std::vector<Projection>& all) {
    return projection.study().sample.has_value() || std::ranges::count_if(all, [&](const Projection& other) {
                                                        return projection.shares_model_with(other);
                                                    }) > 1;
}

bool covers(const Projection& earlier, const Projection& later) {
    return earlier.shares_model_with(later) &&
           std::ranges::all_of(later.tables(), [&](const std::string& table) {
               return std::ranges::count(earlier.tables(), table) > 0;
           });
}

}  // namespace

std::vector<Work> plan_work(const BoundJob& job, Store* store, const std::string& version) {
    std::vector<Work> plan;
    std::unordered_multimap<std::string, const Projection*> planned;
    for (const auto& projection : job.projections) {
        Work& work = plan.emplace_back(Work{Batch{plan.size()}});
        if (store != nullptr) work.context = store->context(projection.system(), projection.model(), version);
        const bool look_up = store != nullptr && store->has_evaluations(work.context);
        const bool remember = may_repeat(projection, job.projections);
        const auto is_repeat = [&](const std::string& key) {
            const auto [first, last] = planned.equal_range(key);
            if (std::any_of(first, last, [&](const auto& seen) { return covers(*seen.second, projection); }))
                return true;
            if (planned.size() < most_remembered) planned.emplace(key, &projection);
            return false;
        };
        Cursor cursor(projection);
        for (std::uint64_t evaluation = 0; evaluation < projection.size(); ++evaluation) {
            if (!look_up && (!remember || evaluation > 4 * most_remembered)) {
                work.missing.push_back({evaluation, projection.size() - evaluation});
                break;
            }
            throw_if_stop_requested();
            cursor.move_to(evaluation);
            const std::string& key = cursor.key();
            if (remember && is_repeat(key)) continue;
            const auto stored = look_up ? store->find(work.context, key) : std::nullopt;
            if (stored && stored->status != Status::failed && stored->has_tables(projection.tables())) {
                ++work.stored;
            } else {
                work.missing.push_back({evaluation, 1});
            }
        }
    }
    return plan;
}

}  // namespace meritsweep
