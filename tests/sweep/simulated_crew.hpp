#pragma once

#include <functional>
#include <map>
#include <vector>

#include "numerics/random.hpp"
#include "support/paths.hpp"
#include "sweep/dispatcher.hpp"
#include "sweep/work_queue.hpp"

namespace meritsweep::test {

/// A study of `groups` values of a costly parameter, each with `group_size` values of a cheap one.
Study grouped_study(const std::string& model, std::uint64_t groups, std::uint64_t group_size);

bool is_each_once(const std::vector<int>& deliveries);

/// A sweep on a made-up clock: the real backlog, dispatcher and ranks' queues, with no threads or MPI.
/// Messages between the master and a rank keep their order, and each is delayed by a seeded draw.
class SimulatedCrew {
public:
    /// How long an evaluation takes, and whether it fails.
    using Behaviour = std::function<Evaluation(std::uint64_t projection, std::uint64_t index)>;

    /// Stands for a rank's child: fills in an evaluation, a handover or a part.
    using Compute = std::function<void(std::size_t rank, const Dossier&, Finished&)>;

    SimulatedCrew(const BoundJob& job, std::size_t ranks, const Behaviour& behaviour, double longest_delay_s,
                  std::uint64_t seed);
    SimulatedCrew(const BoundJob& job, std::size_t ranks, Compute compute, double longest_delay_s,
                  std::uint64_t seed);

    /// Runs until the dispatcher is finished. False if nothing is left to happen before that.
    bool run();

    /// From `time_s` on the rank is not heard, and `timeout_s` later it is given up.
    void freeze(std::size_t rank, double time_s, double timeout_s);

    double now_s = 0;
    Scratch folder;
    Backlog backlog;
    SplitWork split;
    Dispatcher dispatcher;
    std::vector<std::vector<int>> deliveries;  ///< How often each evaluation of each projection came in.
    /// The projection and number of each evaluation, in the order in which each rank began them.
    std::vector<std::vector<std::pair<std::uint64_t, std::uint64_t>>> done_by_rank;
    std::vector<Finished> ended;
    std::uint64_t begun = 0;
    std::uint64_t recalls = 0;
    std::uint64_t most_batches_held = 0;  ///< By one rank, counting those on their way to it.

private:
    struct Rank {
        WorkQueue queue;
        double last_order_s = 0;
        double last_delivery_s = 0;
        std::uint64_t batches = 0;
        bool frozen = false;
    };

    void at(double time_s, std::function<void()> event) { events_.emplace(time_s, std::move(event)); }
    void send_on(double& last_arrival_s, std::function<void()> arrival);
    void deal();
    void work(std::size_t rank);
    void hear(std::size_t rank, Delivery delivery);

    std::vector<Rank> ranks_;
    Compute compute_;
    double longest_delay_s_;
    Random random_;
    std::multimap<double, std::function<void()>> events_;
};

}  // namespace meritsweep::test
