#include "sweep/crew.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/process.hpp"
#include "core/stop.hpp"
#include "numerics/instruction_set.hpp"

namespace meritsweep {
namespace {

constexpr double roll_call_interval_s = 0.1;
/// After a stop, the longest wait for the next rank's last delivery.
constexpr double last_delivery_s = 1.5;
/// In place of `farewell_s`, for a worker that is not in good standing.
constexpr double doubtful_farewell_s = 0.5;

}  // namespace

Crew::Crew(Ranks& ranks, std::string version)
    : ranks_(&ranks),
      version_(std::move(version)),
      members_(static_cast<std::size_t>(ranks.count())),
      instruction_sets_(available_instruction_sets()) {
    members_[0].host = host_name();
}

std::string Crew::name_of(std::size_t rank) const {
    const std::string& host = members_[rank].host;
    return fmt::format("rank {} on {}", rank, host.empty() ? "a host that was never heard" : host);
}

void Crew::tell_workers(Order::Kind kind) {
    for (int rank = 1; rank < ranks_->count(); ++rank) ranks_->send(rank, pack(Order{kind}));
}

std::int64_t Crew::muster(const Job& job) {
    patience_ = job.patience;
    ranks_->beat_within(patience_.worker_timeout_s);
    while (std::ranges::any_of(members_, [](const Member& one) { return one.host.empty() && !one.lost; })) {
        throw_if_stop_requested();
        if (!hear_workers()) std::this_thread::sleep_for(back_off_.next());
    }
    return instruction_sets_;
}

void Crew::greet(std::size_t rank, const Greeting& greeting) {
    members_[rank].host = greeting.host.empty() ? "a nameless host" : greeting.host;
    if (greeting.version == version_) {
        instruction_sets_ &= greeting.instruction_sets;
    } else {
        give_up(rank, fmt::format("runs version {}, but the master runs {}", greeting.version, version_));
    }
}

void Crew::start(std::shared_ptr<const BoundJob> job, const Briefing& briefing) {
    use_instruction_sets(briefing.instruction_sets);
    for (auto& member : members_) member.working = !member.lost;
    if (size() == 1) {
        own_.emplace(children_sharing(std::move(job)), patience_);
        return;
    }
    const auto bytes = std::make_shared<const std::string>(pack(briefing));
    const std::string order = pack(Order{.kind = Order::Kind::start, .patience = patience_});
    for (std::size_t rank = 1; rank < size(); ++rank) {
        if (members_[rank].lost) continue;
        ranks_->send(static_cast<int>(rank), order);
        ranks_->send(static_cast<int>(rank), bytes);
    }
    own_.emplace(children_briefed_with(bytes), patience_);
}

void Crew::send(std::size_t rank, Order order) {
    if (members_[rank].lost) return;
    if (rank == 0) {
        own_->obey(std::move(order));
    } else {
        ranks_->send(static_cast<int>(rank), pack(order));
    }
}

void Crew::stop() {
    if (since_stop_) return;
    since_stop_.emplace();
    tell_workers(Order::Kind::stop);
}

bool Crew::is_working() const {
    return own_ || !losses_.empty() ||
           (std::ranges::any_of(members_, &Member::working) &&
            (!since_stop_ || since_stop_->seconds() < last_delivery_s));
}

void Crew::give_up(std::size_t rank, std::string reason) {
    members_[rank].working = false;
    if (!std::exchange(members_[rank].lost, true))
        losses_.emplace_back(rank, Delivery{.gives_up = std::move(reason)});
}

void Crew::give_up_silent_workers() {
    if (since_stop_ || since_roll_call_.seconds() < roll_call_interval_s) return;
    since_roll_call_.restart();
    for (std::size_t rank = 1; rank < size(); ++rank) {
        if (ranks_->silence_s(static_cast<int>(rank)) > patience_.worker_timeout_s)
            give_up(rank, fmt::format("has been silent for {:g} s", patience_.worker_timeout_s));
    }
}

std::optional<std::pair<std::size_t, Delivery>> Crew::hear_workers() {
    while (const auto message = ranks_->poll()) {
        const auto rank = static_cast<std::size_t>(message->from);
        Member& member = members_[rank];
        if (member.host.empty()) {
            greet(rank, unpack<Greeting>(message->bytes));
        } else if (message->bytes == farewell) {
            member.left = true;
        } else if (!member.lost) {
            return std::pair(rank, unpack<Delivery>(message->bytes));
        }
    }
    // Only now, with nothing waiting to be read, is silence the worker's own.
    give_up_silent_workers();
    return {};
}

std::optional<std::pair<std::size_t, Delivery>> Crew::receive() {
    std::optional<std::pair<std::size_t, Delivery>> received;
    if (!losses_.empty()) {
        received = std::move(losses_.front());
        losses_.pop_front();
        return received;
    }
    // The master's own child and the workers take turns, so that neither can keep the other waiting.
    own_turn_ = !own_turn_;
    const bool own_first = own_ && (since_stop_ || (own_turn_ && own_->has_news()));
    if (!own_first) received = hear_workers();
    if (!received && own_ && (own_first || own_->has_news(back_off_.next()))) {
        received = {0, own_->take()};
        received->second.last = since_stop_.has_value();
        if (since_stop_) own_.reset();
    }
    if (!received) {
        if (!own_) std::this_thread::sleep_for(back_off_.next());
        return {};
    }
    back_off_.reset();
    if (since_stop_) since_stop_->restart();
    Member& member = members_[received->first];
    member.lost = member.lost || !received->second.gives_up.empty();
    if (member.lost || received->second.last) member.working = false;
    return received;
}

bool Crew::dismiss() {
    own_.reset();
    ranks_->fall_silent();
    tell_workers(Order::Kind::leave);
    members_[0].left = true;
    const auto patience_s = [](const Member& member) {
        return member.left ? 0 : member.lost || stop_requested() ? doubtful_farewell_s : farewell_s;
    };
    for (const Stopwatch waited; !std::ranges::all_of(members_, &Member::left);) {
        if (std::ranges::all_of(members_,
                                [&](const Member& one) { return waited.seconds() > patience_s(one); }))
            return false;
        if (!hear_workers()) std::this_thread::sleep_for(back_off_.next());
    }
    tell_workers(Order::Kind::disband);
    for (const Stopwatch waited; ranks_->is_sending(); std::this_thread::sleep_for(back_off_.next())) {
        if (waited.seconds() > farewell_s) return false;
    }
    return true;
}

}  // namespace meritsweep
