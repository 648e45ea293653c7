#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <set>
#include <vector>

#include "results/documents.hpp"
#include "sweep/messages.hpp"
#include "sweep/planner.hpp"

namespace meritsweep {

/// How far the evaluations have come that are being done in parts.
struct SplitProgress {
    /// Some that share their sums.
    struct Group {
        std::uint64_t projection = 0;
        std::uint64_t evaluations = 0;
        double spent_s = 0;
        double left_s = 0;  ///< Of the sums that they have asked for so far.
    };

    std::vector<Group> groups;
    std::uint64_t parts = 0;
    std::uint64_t parts_done = 0;
    double unsettled_s = 0;  ///< This run's computing, less the seconds of the evaluations that it finished.
};

/// The work that no rank has yet. It cuts batches to a length in time, from what evaluations have taken.
class Backlog {
public:
    /// Long enough that the master can feed a thousand ranks, short enough that a kill loses little.
    static constexpr double batch_seconds = 0.5;

    Backlog(const BoundJob& job, std::vector<Work> plan);

    bool empty() const { return waiting_.empty(); }
    /// For one rank to do in this order: one batch, or one for each model that shares work at a few points.
    std::vector<Batch> next_batches();
    void put_back(Batch batch);
    /// Gives up what waits of the group that begins at `first`, since one of it is being done in parts.
    std::vector<Batch> take_group(std::uint64_t projection, std::uint64_t first);
    void record(const Finished& finished);

    /// Whether the projection failed at its first points and at others spread over the grid, and nowhere
    /// succeeded. The rest of it is dropped.
    bool is_hopeless(std::uint64_t projection) const { return tallies_[projection].dropped; }

    /// `seconds` since the first batch went out. There is no time left to give while an evaluation has run
    /// longer than all that is left should take, and than any of its kind so far.
    Progress progress(double seconds, const std::vector<Running>& running = {},
                      const SplitProgress& split = {}) const;

private:
    struct Tally {
        const Projection* projection = nullptr;
        std::uint64_t missing = 0;  ///< At the start of the run.
        std::uint64_t stored = 0;
        std::uint64_t finished = 0;
        std::uint64_t failed = 0;
        double seconds = 0;
        double recent_seconds = 0;  ///< For one evaluation: a mean that forgets.
        double longest_seconds = 0;
        std::set<std::uint64_t> scouts;
        bool dropped = false;
        bool is_split = false;                ///< Some of its evaluations were done in parts.
        std::vector<std::uint64_t> partners;  ///< The other projections that it shares work with.

        bool is_doubtful() const { return failed > 0 && failed == finished; }
    };

    std::uint64_t batch_size(const Batch& source) const;
    std::optional<std::uint64_t> shared_groups(const Tally& tally) const;
    void send_scouts(std::uint64_t projection);
    double work_left_s(const SplitProgress& split, Progress& progress) const;

    std::deque<Batch> waiting_;
    std::vector<Tally> tallies_;
};

}  // namespace meritsweep
