#include "sweep/worker.hpp"

#include <fmt/format.h>

#include "core/stop.hpp"
#include "numerics/instruction_set.hpp"
#include "sweep/clock.hpp"
#include "sweep/executor.hpp"

namespace meritsweep {
namespace {

Order wait_for_order(Ranks& ranks) {
    for (BackOff back_off;; std::this_thread::sleep_for(back_off.next())) {
        if (const auto message = ranks.poll()) return unpack<Order>(message->bytes);
        if (ranks.is_sending()) back_off.reset();
    }
}

std::shared_ptr<const BoundJob> receive_job(Ranks& ranks, const std::string& version, const JobLoader& load) {
    std::string bytes;
    ranks.broadcast(bytes);
    const auto briefing = unpack<Briefing>(bytes);
    if (briefing.version != version) {
        throw std::runtime_error(
            fmt::format("it runs version {}, but the master runs {}.", version, briefing.version));
    }
    use_instruction_sets(briefing.instruction_sets);
    return load(briefing.inputs);
}

void compute_until_stopped(Ranks& ranks, Executor& executor) {
    bool passed_on_signal = false;
    for (BackOff back_off;;) {
        while (const auto message = ranks.poll()) {
            auto order = unpack<Order>(message->bytes);
            if (order.kind == Order::Kind::stop) return;
            executor.obey(std::move(order));
            back_off.reset();
        }
        if (ranks.is_sending()) {
            std::this_thread::sleep_for(std::chrono::microseconds(100));
        } else if (executor.has_news(back_off.next()) || (stop_requested() && !passed_on_signal)) {
            Delivery delivery = executor.take();
            delivery.wants_stop = passed_on_signal = stop_requested();
            ranks.send(0, pack(delivery));
            back_off.reset();
        }
    }
}

}  // namespace

void work_for_master(Ranks& ranks, const std::string& version, const JobLoader& load) {
    ranks.bits_common_to_all(available_instruction_sets());
    if (wait_for_order(ranks).kind == Order::Kind::leave) return;
    {
        Executor executor(receive_job(ranks, version, load));
        compute_until_stopped(ranks, executor);
        Delivery delivery = executor.take();
        delivery.last = true;
        ranks.send(0, pack(delivery));
    }
    wait_for_order(ranks);
}

}  // namespace meritsweep
