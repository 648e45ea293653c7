#include "sweep/computing.hpp"

#include <mutex>
#include <thread>
#include <utility>

#include "core/stopwatch.hpp"
#include "numerics/instruction_set.hpp"
#include "sweep/evaluator.hpp"
#include "sweep/messages.hpp"

namespace meritsweep {
namespace {

/// Long enough to hide the way to the rank and back, short enough that a crash loses nothing to speak of.
constexpr double answer_within_s = 0.01;
constexpr std::size_t answer_bytes = std::size_t{1} << 20U;
constexpr std::chrono::milliseconds longest_wait{200};

/// Results on their way to the rank. A thread sends those that wait behind a long evaluation.
class Answer {
public:
    explicit Answer(Channel& channel) : channel_(channel) {}

    void add(Finished finished) {
        const std::lock_guard lock(mutex_);
        held_.push_back(std::move(finished));
    }

    void send(bool last) {
        const std::lock_guard lock(mutex_);
        if (held_.empty() && !last) return;
        channel_.send(pack(Delivery{.finished = std::exchange(held_, {}), .last = last}));
        channel_.flush();
    }

private:
    Channel& channel_;
    std::mutex mutex_;
    std::vector<Finished> held_;
};

void evaluate_some(Batch batch, const Dossier& dossier, Evaluator& evaluator, Tether& tether,
                   Answer& answer) {
    double seconds = 0;
    std::size_t bytes = 0;
    while (batch.size > 0 && seconds < answer_within_s && bytes < answer_bytes && tether.begin_one()) {
        const std::uint64_t index = batch.pop_front();
        Finished finished = evaluator.evaluate(batch, index, dossier);
        if (finished.evaluation.status == Status::failed || finished.handover) batch = {};
        seconds += finished.evaluation.seconds;
        bytes += finished.bytes();
        answer.add(std::move(finished));
    }
}

[[noreturn]] void compute(Tether& tether, std::shared_ptr<const BoundJob> job) {
    Evaluator evaluator(std::move(job));
    Answer answer(tether.channel);
    std::thread([&answer] {
        for (;; answer.send(false)) std::this_thread::sleep_for(longest_wait);
    }).detach();
    for (Dossier dossier;;) {
        answer.send(true);
        auto bytes = tether.channel.receive(Channel::forever);
        if (!bytes) std::_Exit(0);
        // A dossier can take tens of MB, so no form of it outlives the next.
        auto [batch, packed] = unpack<Assignment>(*bytes);
        bytes.reset();
        if (packed) dossier = packed->empty() ? Dossier{} : unpack<Dossier>(*packed);
        packed.reset();
        evaluate_some(std::move(batch), dossier, evaluator, tether, answer);
    }
}

}  // namespace

ChildMaker children_sharing(std::shared_ptr<const BoundJob> job) {
    return [job = std::move(job)] {
        return std::make_unique<Child>([&](Tether& tether) { compute(tether, job); });
    };
}

ChildMaker children_briefed_with(std::shared_ptr<const std::string> briefing) {
    return [briefing = std::move(briefing)] {
        auto child = std::make_unique<Child>();
        child->tether().channel.send(*briefing);
        return child;
    };
}

void compute_if_child(int argc, const char* const* argv, const JobLoader& load) {
    run_if_child(argc, argv, [&](Tether& tether) {
        std::shared_ptr<const BoundJob> job;
        try {
            const auto briefing = unpack<Briefing>(tether.channel.receive(Channel::forever).value());
            use_instruction_sets(briefing.instruction_sets);
            job = load(briefing.inputs);
        } catch (const std::exception& error) {
            tether.channel.send(pack(
                Delivery{.last = true, .gives_up = std::string("cannot load the job: ") + error.what()}));
            return tether.channel.flush();
        }
        compute(tether, std::move(job));
    });
}

}  // namespace meritsweep
