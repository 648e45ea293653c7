#include "sweep/computing.hpp"

#include "numerics/instruction_set.hpp"
#include "sweep/clock.hpp"
#include "sweep/evaluator.hpp"
#include "sweep/messages.hpp"

namespace meritsweep {
namespace {

/// Long enough to hide the way to the rank and back, short enough that a crash loses nothing to speak of.
constexpr double answer_within_s = 0.01;
constexpr std::size_t answer_bytes = std::size_t{1} << 20U;

Delivery evaluate_some(Batch batch, Evaluator& evaluator, Tether& tether) {
    Delivery answer;
    double seconds = 0;
    std::size_t bytes = 0;
    while (batch.size > 0 && seconds < answer_within_s && bytes < answer_bytes && tether.begin_one()) {
        const std::uint64_t index = batch.pop_front();
        answer.finished.push_back({batch.projection, index, evaluator.evaluate(batch.projection, index)});
        const Evaluation& evaluation = answer.finished.back().evaluation;
        if (evaluation.status == Status::failed) break;
        seconds += evaluation.seconds;
        bytes += evaluation.bytes();
    }
    return answer;
}

void compute(Tether& tether, std::shared_ptr<const BoundJob> job) {
    Evaluator evaluator(std::move(job));
    tether.channel.send(pack(Delivery{}));
    while (const auto bytes = tether.channel.receive(Channel::forever))
        tether.channel.send(pack(evaluate_some(unpack<Batch>(*bytes), evaluator, tether)));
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
            tether.channel.send(
                pack(Delivery{.gives_up = std::string("cannot load the job: ") + error.what()}));
            return;
        }
        compute(tether, std::move(job));
    });
}

}  // namespace meritsweep
