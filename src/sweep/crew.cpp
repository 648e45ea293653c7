#include "sweep/crew.hpp"

#include "numerics/instruction_set.hpp"

namespace meritsweep {

Crew::Crew(Ranks& ranks)
    : ranks_(&ranks), instruction_sets_(ranks.bits_common_to_all(available_instruction_sets())) {}

Crew::~Crew() {
    try {
        stop();
        while (is_working()) receive();
        tell_workers(Order::Kind::leave);
    } catch (...) {
        ranks_->abort(1);
    }
}

void Crew::tell_workers(Order::Kind kind) {
    for (int rank = 1; rank < ranks_->count(); ++rank) ranks_->send(rank, pack(Order{kind}));
}

void Crew::start(std::shared_ptr<const BoundJob> job, const Briefing& briefing) {
    use_instruction_sets(briefing.instruction_sets);
    own_.emplace(std::move(job));
    working_ = size();
    if (size() == 1) return;
    std::string bytes = pack(briefing);
    tell_workers(Order::Kind::start);
    ranks_->broadcast(bytes);
}

void Crew::send(std::size_t rank, Order order) {
    if (rank == 0) {
        own_->obey(std::move(order));
    } else {
        ranks_->send(static_cast<int>(rank), pack(order));
    }
}

void Crew::stop() {
    if (is_working() && !std::exchange(stopping_, true)) tell_workers(Order::Kind::stop);
}

std::optional<std::pair<std::size_t, Delivery>> Crew::receive() {
    // The master's own thread and the workers take turns, so that neither can keep the other waiting.
    own_turn_ = !own_turn_;
    const bool own_first = own_ && (stopping_ || (own_turn_ && own_->has_news()));
    std::pair<std::size_t, Delivery> received;
    if (const auto message = own_first ? std::nullopt : ranks_->poll()) {
        received = {static_cast<std::size_t>(message->from), unpack<Delivery>(message->bytes)};
    } else if (own_ && (own_first || own_->has_news(back_off_.next()))) {
        received = {0, own_->take()};
        received.second.last = stopping_;
        if (stopping_) own_.reset();
    } else {
        if (!own_) std::this_thread::sleep_for(back_off_.next());
        return {};
    }
    back_off_.reset();
    if (received.second.last) --working_;
    return received;
}

}  // namespace meritsweep
