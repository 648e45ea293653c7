#include "sweep/executor.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include <catch2/catch.hpp>

#include "core/error.hpp"
#include "numerics/random.hpp"
#include "sweep/work_queue.hpp"

using namespace meritsweep;

namespace {

Order work_on(std::uint64_t first, std::uint64_t count) {
    Order order{Order::Kind::work};
    order.batch.push_back({first, count});
    return order;
}

void finish_next(WorkQueue& queue, Evaluation evaluation = {}) {
    REQUIRE(queue.can_begin());
    Finished finished = queue.begin();
    finished.evaluation = std::move(evaluation);
    queue.finish(std::move(finished));
}

/// In memory that the child shares.
struct Gate {
    std::atomic<bool> entered{false};
    std::atomic<bool> opened{false};
    std::atomic<int> models_made{0};
};

std::shared_ptr<Gate> shared_gate() {
    void* page = ::mmap(nullptr, sizeof(Gate), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return {new (page) Gate, [](Gate* gate) { ::munmap(gate, sizeof(Gate)); }};
}

void await(const std::atomic<bool>& flag) {
    while (!flag) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

/// Gives its x as its headline. It waits at the gate at x = 1, throws at x = 2, and exits at a negative x.
class GatedModel : public Model {
public:
    struct Figures {
        Number y{"y", "y"};
    };

    explicit GatedModel(Gate& gate) : gate_(&gate) { ++gate.models_made; }
    void check(const Parameters& /*parameters*/) const override {}
    void evaluate(const Parameters& parameters, Result& result) override {
        const double x = std::get<double>(parameters.values()[0]);
        if (x == 1) {
            gate_->entered = true;
            await(gate_->opened);
        }
        if (x == 2) throw EvaluationError("x is 2");
        if (x < 0) std::_Exit(7);
        result.set(Figures{.y = x});
    }

private:
    Gate* gate_;
};

ChildMaker gated_children(Gate& gate, const std::vector<Value>& xs) {
    const Study study{.models = {{.name = "m",
                                  .parameters = {{.name = "x"}},
                                  .headlines = columns_of<GatedModel::Figures>()}},
                      .axes = {{"x", xs}}};
    return children_sharing(std::make_shared<const BoundJob>(
        Job{.studies = {study}}, [&](const Projection&) { return std::make_unique<GatedModel>(gate); }));
}

Delivery next_delivery(Executor& executor) {
    while (!executor.has_news(std::chrono::seconds(1))) {
    }
    return executor.take();
}

}  // namespace

TEST_CASE(
    "a recall takes the spare batch, then half of what is not begun, and never the last of a rank's work") {
    WorkQueue queue;
    queue.obey(work_on(0, 4));
    queue.obey(work_on(10, 3));
    for (int recall = 0; recall < 4; ++recall) queue.obey({Order::Kind::recall});
    REQUIRE(queue.is_urgent());
    const Delivery delivery = queue.take();
    std::vector<std::uint64_t> returned;
    for (Batch batch : delivery.given_back) {
        while (batch.size > 0) returned.push_back(batch.pop_front());
    }
    CHECK(returned == std::vector<std::uint64_t>{10, 11, 12, 2, 3, 1});
    CHECK(delivery.batches_ended == 1);
    CHECK(queue.begin().index == 0);
}

TEST_CASE("results wait for the end of their batch, but not for long") {
    WorkQueue queue;
    CHECK_FALSE(queue.has_news(100));
    queue.obey(work_on(0, 2));
    finish_next(queue);
    CHECK_FALSE(queue.has_news(0.5));
    CHECK(queue.has_news(0.7));
    finish_next(queue);
    CHECK(queue.has_news(0));
    CHECK(queue.take().finished.size() == 2);
    CHECK_FALSE(queue.has_news(100));
}

TEST_CASE("a failure hands the batch back, until something has succeeded") {
    WorkQueue queue;
    queue.obey(work_on(0, 5));
    finish_next(queue, {.status = Status::failed});
    CHECK(queue.take().given_back.at(0).size == 4);
    CHECK_FALSE(queue.can_begin());
    queue.obey(work_on(1, 4));
    finish_next(queue);
    finish_next(queue, {.status = Status::failed});
    CHECK(queue.is_urgent());
    CHECK(queue.take().given_back.empty());
}

TEST_CASE("a rank pauses while large results wait for the master") {
    WorkQueue queue;
    queue.obey(work_on(0, 2));
    finish_next(queue, {.tables = {{"t", std::string().append(9'000'000, '1')}}});
    CHECK(queue.is_urgent());
    CHECK_FALSE(queue.can_begin());
    queue.take();
    CHECK(queue.can_begin());
}

TEST_CASE("an executor answers a recall during an evaluation, and survives a model that throws") {
    const auto gate = shared_gate();
    Executor executor(gated_children(*gate, {1.0, 2.0, 3.0, 4.0, 5.0, 6.0}), {});
    executor.obey(work_on(0, 6));
    await(gate->entered);
    executor.obey({Order::Kind::recall});
    const Delivery answer = next_delivery(executor);
    CHECK(answer.answers_recall);
    CHECK(answer.finished.empty());
    CHECK(answer.given_back.at(0).size == 3);

    gate->opened = true;
    Texts outcomes;
    for (std::uint64_t ended = 0; ended == 0;) {
        const Delivery delivery = next_delivery(executor);
        ended = delivery.batches_ended;
        for (const auto& finished : delivery.finished)
            outcomes.push_back(finished.evaluation.headlines + finished.evaluation.reason);
    }
    CHECK(outcomes == Texts{"[1]", "[]x is 2", "[3]"});
    CHECK(gate->models_made == 2);  // One that has thrown may have stopped halfway through a reused stage.
}

TEST_CASE("amid crashes and recalls, each evaluation comes back once, and only those that crash fail") {
    Random random(GENERATE(range(std::uint64_t{0}, std::uint64_t{6})));
    std::vector<Value> xs;
    for (int x = 3; x < 2000; ++x) xs.emplace_back(random.index(200) == 0 ? -1.0 * x : 1.0 * x);
    const auto gate = shared_gate();
    Executor executor(gated_children(*gate, xs), {});
    executor.obey(work_on(0, xs.size()));
    std::vector<int> counts(xs.size());
    for (std::uint64_t held = 1; held > 0;) {
        if (random.index(2) == 0) executor.obey({Order::Kind::recall});
        const Delivery delivery = next_delivery(executor);
        held -= delivery.batches_ended;
        for (const auto& finished : delivery.finished) {
            ++counts.at(finished.index);
            const double x = std::get<double>(xs[finished.index]);
            REQUIRE(finished.evaluation.headlines + finished.evaluation.reason ==
                    (x < 0 ? "[]its process exited with code 7" : fmt::format("[{}]", x)));
        }
        for (const auto& batch : delivery.given_back) {
            if (batch.size == 0) continue;
            executor.obey({Order::Kind::work, batch});
            ++held;
        }
    }
    CHECK(std::ranges::count(counts, 1) == std::ssize(counts));
}

TEST_CASE("a rank whose children cannot start gives up, and blames no evaluation") {
    Executor executor([] { return std::make_unique<Child>([](Tether&) { std::_Exit(5); }); }, {});
    executor.obey(work_on(0, 3));
    Delivery delivery;
    while (delivery.gives_up.empty() && delivery.finished.empty()) delivery = next_delivery(executor);
    CHECK(delivery.finished.empty());
    CHECK(delivery.gives_up == "cannot compute: its process exited with code 5");
}
