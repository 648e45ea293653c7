#include "sweep/executor.hpp"

#include <catch2/catch.hpp>
#include <future>

#include "core/error.hpp"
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

struct Gate {
    std::promise<void> entered;
    std::promise<void> opened;
};

/// Gives its x as its headline. It waits at the gate at x = 1, and fails at x = 2.
class GatedModel : public Model {
public:
    struct Figures {
        Number y{"y", "y"};
    };

    explicit GatedModel(Gate& gate) : gate_(&gate) {}
    void check(const Parameters& /*parameters*/) const override {}
    void evaluate(const Parameters& parameters, Result& result) override {
        const double x = std::get<double>(parameters.values()[0]);
        if (x == 1) {
            gate_->entered.set_value();
            gate_->opened.get_future().wait();
        }
        if (x == 2) throw EvaluationError("x is 2");
        result.set(Figures{.y = x});
    }

private:
    Gate* gate_;
};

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
    Gate gate;
    const Study study{.models = {{.name = "m",
                                  .parameters = {{.name = "x"}},
                                  .headlines = columns_of<GatedModel::Figures>()}},
                      .axes = {{"x", {1.0, 2.0, 3.0, 4.0, 5.0, 6.0}}}};
    int models_made = 0;
    Executor executor(std::make_shared<const BoundJob>(Job{.studies = {study}}, [&](const Projection&) {
        ++models_made;
        return std::make_unique<GatedModel>(gate);
    }));
    executor.obey(work_on(0, 6));
    gate.entered.get_future().wait();
    executor.obey({Order::Kind::recall});
    const Delivery answer = next_delivery(executor);
    CHECK(answer.answers_recall);
    CHECK(answer.finished.empty());
    CHECK(answer.given_back.at(0).size == 3);

    gate.opened.set_value();
    Texts outcomes;
    for (std::uint64_t ended = 0; ended == 0;) {
        const Delivery delivery = next_delivery(executor);
        ended = delivery.batches_ended;
        for (const auto& finished : delivery.finished)
            outcomes.push_back(finished.evaluation.headlines + finished.evaluation.reason);
    }
    CHECK(outcomes == Texts{"[1]", "[]x is 2", "[3]"});
    CHECK(models_made == 2);  // One that has thrown may have stopped halfway through a reused stage.
}
