#include "sweep/backlog.hpp"

#include <catch2/catch.hpp>

using namespace meritsweep;

TEST_CASE("a hopeless model is given up however late the bulk of its work comes back") {
    Study study{.models = {{.name = "m", .parameters = {{.name = "y", .stage = Stage::cheap}}}},
                .axes = {{"y"}}};
    for (int y = 0; y < 900; ++y) study.axes[0].values.emplace_back(static_cast<double>(y));
    const BoundJob job({.studies = {study}}, {});
    Backlog backlog(job, plan_work(job, nullptr, ""));
    const auto fail = [&](std::uint64_t index) { backlog.record({0, index, {.status = Status::failed}}); };

    Batch bulk = backlog.next_batches().at(0);
    REQUIRE(bulk.size == 900);  // one group
    Batch other_half = bulk.take_back(400);
    const int failures_before = GENERATE(1, 8, 30);
    for (int i = 0; i < failures_before; ++i) fail(bulk.pop_front());
    backlog.put_back(bulk);

    int failures_after = 0;
    while (!backlog.empty()) {
        for (Batch batch = backlog.next_batches().at(0); batch.size > 0; ++failures_after)
            fail(batch.pop_front());
        if (failures_after == 9) backlog.put_back(other_half);
    }
    CHECK(backlog.is_hopeless(0));
    CHECK(failures_after < 20);
}
