#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "sweep/open_group.hpp"

namespace meritsweep {

/// All evaluations that are being done in parts, and which rank works on which.
///
/// A rank stays with its group while that has work, and joins another's only when the backlog is empty. So a
/// sweep of many long points has about one open for each rank, and prepares each on one rank alone.
class SplitWork {
public:
    /// Hears the projection and number of an evaluation that finds so many parts of an earlier run.
    using Resumption = std::function<void(std::uint64_t, std::uint64_t, std::uint64_t)>;

    /// The part files are in the sweep's `folder`, under names that follow the program's `version`.
    SplitWork(const BoundJob& job, Backlog& backlog, std::size_t ranks, const std::string& folder,
              std::string version, Resumption resumption);
    SplitWork(const SplitWork&) = delete;
    SplitWork& operator=(const SplitWork&) = delete;

    /// Keeps the parts and handovers among what a rank has finished. Gives the evaluations that have ended;
    /// one that fails by a part comes without its `parameters`.
    std::vector<Finished> take_in(std::size_t rank, std::vector<Finished> delivered);
    /// Keeps what belongs to open groups, and gives the rest.
    Batch take_back(Batch batch);

    bool has_work() const { return !with_work_.empty() || !with_untried_.empty(); }
    bool is_finished() const { return unfinished_.empty(); }
    bool has_group(std::size_t rank) const { return unfinished_.contains(group_of_[rank]); }
    void leave_group(std::size_t rank);

    /// Work of the rank's own group.
    std::optional<Order> next_of_own(std::size_t rank);
    /// Work of a group that has no rank or, once the backlog is empty, of the one that has the fewest.
    std::optional<Order> next_of_other(std::size_t rank, bool is_idle);

    void save();
    /// Forgets the finished groups, once their results are saved. The parts of one with a failure stay for
    /// the next run.
    void tidy();

    SplitProgress progress() const;
    /// The number of an evaluation that asked for the sum, unless its group is forgotten.
    std::optional<std::uint64_t> asker_of(std::uint64_t sum) const;

private:
    /// A projection, and the first evaluation of one of its groups.
    using Place = std::pair<std::uint64_t, std::uint64_t>;

    struct Entry {
        OpenGroup group;
        std::string name;
        std::size_t ranks = 0;
        std::vector<Place> places;
        std::set<std::uint64_t> sums;
    };

    Place place_of(std::uint64_t projection, std::uint64_t index) const;
    std::uint64_t open(std::uint64_t projection, std::uint64_t index);
    void join(std::size_t rank, std::uint64_t group);
    Order next_of(std::uint64_t group);
    void file(std::uint64_t group);

    const BoundJob* job_;
    Backlog* backlog_;
    std::string folder_;
    std::string version_;
    Resumption resumption_;
    std::uint64_t last_group_ = 0;
    std::uint64_t last_sum_ = 0;
    std::map<std::uint64_t, Entry> groups_;  ///< By number, and so by age.
    // The numbers of groups.
    std::vector<std::uint64_t> group_of_;  ///< By rank; 0 for none.
    std::map<std::string, std::uint64_t> by_name_;
    std::map<Place, std::uint64_t> by_place_;
    std::map<std::uint64_t, std::uint64_t> by_sum_;
    std::set<std::uint64_t> unfinished_;
    std::set<std::uint64_t> with_work_;
    std::set<std::uint64_t> with_untried_;
    double unsettled_s_ = 0;  ///< Of the forgotten groups.
};

}  // namespace meritsweep
