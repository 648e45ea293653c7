#include "simulated_crew.hpp"

#include <algorithm>

namespace meritsweep::test {

SimulatedCrew::SimulatedCrew(const BoundJob& job, std::size_t ranks, Behaviour behaviour,
                             double longest_delay_s, std::uint64_t seed)
    : backlog(job, plan_work(job, nullptr, "")),
      dispatcher(ranks, backlog),
      done_by_rank(ranks),
      ranks_(ranks),
      behaviour_(std::move(behaviour)),
      longest_delay_s_(longest_delay_s),
      random_(seed) {
    for (const auto& projection : job.projections) deliveries.emplace_back(projection.size());
}

bool SimulatedCrew::run() {
    constexpr double longest_pause_s = 0.02;  // The master also deals while it hears nothing.
    for (deal(); !dispatcher.is_finished(); deal()) {
        if (events_.empty()) return false;
        now_s = std::min(events_.begin()->first, now_s + longest_pause_s);
        if (now_s == events_.begin()->first) events_.extract(events_.begin()).mapped()();
    }
    return true;
}

void SimulatedCrew::freeze(std::size_t rank, double time_s, double timeout_s) {
    at(time_s, [this, rank] { ranks_[rank].frozen = true; });
    at(time_s + timeout_s, [this, rank] {
        Delivery loss{.gives_up = "is frozen"};
        dispatcher.note(rank, loss);
    });
}

void SimulatedCrew::send_on(double& last_arrival_s, std::function<void()> arrival) {
    last_arrival_s = std::max(last_arrival_s, now_s + random_.uniform(0, longest_delay_s_));
    at(last_arrival_s, std::move(arrival));
}

void SimulatedCrew::deal() {
    for (const auto& sent : dispatcher.deal(now_s)) {
        Rank& rank = ranks_.at(sent.first);
        ++(sent.second.kind == Order::Kind::work ? rank.batches : recalls);
        most_batches_held = std::max(most_batches_held, rank.batches);
        send_on(rank.last_order_s, [this, sent] {
            ranks_[sent.first].queue.obey(sent.second);
            // A rank's two threads race: the next order may come before the work is begun.
            at(now_s + random_.uniform(0, longest_delay_s_), [this, sent] { work(sent.first); });
        });
    }
}

void SimulatedCrew::work(std::size_t rank) {
    Rank& own = ranks_[rank];
    if (own.queue.has_news(now_s - own.last_delivery_s))
        send_on(own.last_delivery_s, [this, rank, delivery = own.queue.take()] { hear(rank, delivery); });
    if (!own.queue.can_begin()) return;
    ++begun;
    Finished finished = own.queue.begin();
    done_by_rank[rank].emplace_back(finished.projection, finished.index);
    finished.evaluation = behaviour_(finished.projection, finished.index);
    at(now_s + finished.evaluation.seconds, [this, rank, finished] {
        ranks_[rank].queue.finish(finished);
        work(rank);
    });
}

void SimulatedCrew::hear(std::size_t rank, Delivery delivery) {
    if (ranks_[rank].frozen) return;
    ranks_[rank].batches -= delivery.batches_ended;
    for (const auto& finished : delivery.finished) {
        ++deliveries.at(finished.projection).at(finished.index);
        backlog.record(finished);
    }
    dispatcher.note(rank, delivery);
}

}  // namespace meritsweep::test
