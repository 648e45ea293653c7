#include "simulated_crew.hpp"

#include <algorithm>

namespace meritsweep::test {

Study grouped_study(const std::string& model, std::uint64_t groups, std::uint64_t group_size) {
    Study study{.models = {{.name = model,
                            .parameters = {{.name = "a", .stage = Stage::costly},
                                           {.name = "b", .stage = Stage::cheap}}}},
                .axes = {{"a"}, {"b"}}};
    for (std::uint64_t a = 0; a < groups; ++a) study.axes[0].values.emplace_back(static_cast<double>(a));
    for (std::uint64_t b = 0; b < group_size; ++b) study.axes[1].values.emplace_back(static_cast<double>(b));
    return study;
}

bool is_each_once(const std::vector<int>& deliveries) {
    return std::ranges::count(deliveries, 1) == std::ssize(deliveries);
}

SimulatedCrew::SimulatedCrew(const BoundJob& job, std::size_t ranks, const Behaviour& behaviour,
                             double longest_delay_s, std::uint64_t seed)
    : SimulatedCrew(
          job, ranks,
          [behaviour](std::size_t, const Dossier&, Finished& finished) {
              finished.evaluation = behaviour(finished.projection, finished.index);
          },
          longest_delay_s, seed) {}

SimulatedCrew::SimulatedCrew(const BoundJob& job, std::size_t ranks, Compute compute, double longest_delay_s,
                             std::uint64_t seed)
    : backlog(job, plan_work(job, nullptr, "")),
      split(job, backlog, ranks, folder.path(""), "", {}),
      dispatcher(ranks, backlog, split),
      done_by_rank(ranks),
      ranks_(ranks),
      compute_(std::move(compute)),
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
    at(time_s + timeout_s, [this, rank] { dispatcher.note(rank, {.gives_up = "is frozen"}); });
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
    const auto dossier = own.queue.dossier();
    Finished finished = own.queue.begin();
    if (finished.sum == 0) done_by_rank[rank].emplace_back(finished.projection, finished.index);
    compute_(rank, dossier ? unpack<Dossier>(*dossier) : Dossier{}, finished);
    at(now_s + finished.evaluation.seconds, [this, rank, finished] {
        ranks_[rank].queue.finish(finished);
        work(rank);
    });
}

void SimulatedCrew::hear(std::size_t rank, Delivery delivery) {
    if (ranks_[rank].frozen) return;
    ranks_[rank].batches -= delivery.batches_ended;
    for (const auto& finished : dispatcher.note(rank, std::move(delivery))) {
        ++deliveries.at(finished.projection).at(finished.index);
        backlog.record(finished);
        ended.push_back(finished);
    }
    split.tidy();
}

}  // namespace meritsweep::test
