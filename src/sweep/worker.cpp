#include "sweep/worker.hpp"

#include <fmt/format.h>

#include "core/process.hpp"
#include "core/stop.hpp"
#include "numerics/instruction_set.hpp"
#include "sweep/clock.hpp"
#include "sweep/executor.hpp"

namespace meritsweep {
namespace {

class Worker {
public:
    explicit Worker(Ranks& ranks) : ranks_(ranks) {}

    void run() {
        while (true) {
            while (auto message = ranks_.poll()) {
                back_off_.reset();
                if (std::exchange(awaits_briefing_, false)) {
                    auto briefing = std::make_shared<const std::string>(std::move(message->bytes));
                    executor_.emplace(children_briefed_with(std::move(briefing)), patience_);
                } else if (!obey(unpack<Order>(message->bytes))) {
                    return leave();
                }
            }
            throw_if_master_is_lost();
            if (ranks_.is_sending()) {
                std::this_thread::sleep_for(std::chrono::microseconds(100));
            } else if (!executor_) {
                std::this_thread::sleep_for(back_off_.next());
            } else if (executor_->has_news(back_off_.next()) || (stop_requested() && !passed_on_signal_)) {
                deliver(false);
            }
        }
    }

private:
    /// False if the order is to leave.
    bool obey(Order order) {
        if (order.kind == Order::Kind::leave) return false;
        if (order.kind == Order::Kind::start) {
            patience_ = order.patience;
            ranks_.beat_within(patience_.worker_timeout_s);
            awaits_briefing_ = true;
        } else if (executor_ && order.kind == Order::Kind::stop) {
            deliver(true);
            executor_.reset();
        } else if (executor_) {
            executor_->obey(std::move(order));
        }
        return true;
    }

    void deliver(bool last) {
        Delivery delivery = executor_->take();
        delivery.wants_stop = passed_on_signal_ = stop_requested();
        delivery.last = last;
        ranks_.send(0, pack(delivery));
        back_off_.reset();
    }

    /// A worker that leaves ends the whole MPI job as soon as the launcher hears of it. So it sits out a
    /// network failure for much longer than the master does.
    void throw_if_master_is_lost() const {
        const double limit_s = std::max(5 * patience_.worker_timeout_s, 30.0);
        if (ranks_.silence_s(0) > limit_s)
            throw MasterLost(fmt::format("the master has been silent for {:g} s.", limit_s));
    }

    void leave() {
        executor_.reset();
        ranks_.fall_silent();
        ranks_.send(0, std::string(farewell));
        // If some rank is missing, the master aborts the job. Open MPI 5's mpirun may crash or hang over that
        // if any rank is in MPI_Finalize, so none goes there before it is told to.
        bool is_disbanded = false;
        back_off_.reset();
        for (const Stopwatch waited;
             ranks_.is_sending() || (!is_disbanded && waited.seconds() < 2 * farewell_s);) {
            std::this_thread::sleep_for(back_off_.next());
            is_disbanded = ranks_.poll() || is_disbanded;
            throw_if_master_is_lost();
        }
    }

    Ranks& ranks_;
    Patience patience_;
    std::optional<Executor> executor_;
    BackOff back_off_;
    bool awaits_briefing_ = false;
    bool passed_on_signal_ = false;
};

}  // namespace

void work_for_master(Ranks& ranks, const std::string& version) {
    ranks.send(0, pack(Greeting{{}, version, host_name(), available_instruction_sets()}));
    Worker(ranks).run();
}

}  // namespace meritsweep
