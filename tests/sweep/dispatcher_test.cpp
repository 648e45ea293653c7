#include "sweep/dispatcher.hpp"

#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "simulated_crew.hpp"

using namespace meritsweep;
using test::grouped_study;
using test::is_each_once;
using test::SimulatedCrew;

namespace {

Evaluation taking(double seconds, bool fails = false) {
    return {.status = fails ? Status::failed : Status::ok, .seconds = seconds};
}

}  // namespace

TEST_CASE("under random schedules, each evaluation is done once, or its model is given up as hopeless") {
    std::uint64_t recalls = 0, given_up = 0;
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        Job studies;
        std::vector<double> failing_shares;
        for (auto left = 1 + random.index(3); left > 0; --left) {
            studies.studies.push_back(
                grouped_study(std::to_string(left), 1 + random.index(30), 1 + random.index(50)));
            failing_shares.push_back(std::array{0.0, 0.0, 0.1, 0.9, 1.0}[random.index(5)]);
        }
        const BoundJob job(studies, {});
        const double usual_s = std::pow(10, random.uniform(-4, -1));
        const auto behaviour = [&](std::uint64_t projection, std::uint64_t index) {
            Random own = Random(seed).of(projection).of(index);
            const double seconds = usual_s * std::exp(own.normal());
            return taking(seconds, own.uniform() < failing_shares[projection]);
        };
        const std::size_t ranks = 1 + random.index(12);
        SimulatedCrew crew(job, ranks, behaviour, std::pow(10, random.uniform(-5, -1)), seed);
        REQUIRE(crew.run());

        std::uint64_t delivered = 0;
        for (std::uint64_t projection = 0; projection < crew.deliveries.size(); ++projection) {
            const auto& counts = crew.deliveries[projection];
            const bool is_hopeless = crew.backlog.is_hopeless(projection);
            given_up += is_hopeless ? 1 : 0;
            REQUIRE((is_hopeless ? failing_shares[projection] > 0.5 && std::ranges::max(counts) == 1
                                 : is_each_once(counts)));
            delivered += std::accumulate(counts.begin(), counts.end(), std::uint64_t{0});
        }
        REQUIRE(crew.begun == delivered);  // No rank is still at work, or holds a result.
        REQUIRE(crew.backlog.progress(crew.now_s).done == delivered);
        REQUIRE(crew.most_batches_held <= 2);
        recalls += crew.recalls;
    }
    CHECK(recalls > 300);
    CHECK(given_up > 30);
}

TEST_CASE("whenever ranks are lost, the one that is left delivers each evaluation once") {
    for (std::uint64_t seed = 0; seed < 200; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        const BoundJob job({.studies = {grouped_study("m", 1 + random.index(30), 1 + random.index(50)),
                                        grouped_study("n", 1 + random.index(30), 1)}},
                           {});
        const auto behaviour = [&](std::uint64_t projection, std::uint64_t index) {
            Random own = Random(seed).of(projection).of(index);
            const double seconds = 0.02 * std::exp(own.normal());
            return taking(seconds, own.uniform() < 0.1);
        };
        const std::size_t ranks = 2 + random.index(8);
        SimulatedCrew crew(job, ranks, behaviour, 0.01, seed);
        const std::size_t survivor = random.index(ranks);
        for (std::size_t rank = 0; rank < ranks; ++rank) {
            if (rank != survivor) crew.freeze(rank, random.uniform(0, 2), random.uniform(0.01, 3));
        }
        REQUIRE(crew.run());
        REQUIRE(std::ranges::all_of(crew.deliveries, is_each_once));
    }
}

TEST_CASE("the time left follows an evaluation that is under way") {
    const BoundJob job({.studies = {grouped_study("m", 101, 1)}}, {});
    Backlog backlog(job, plan_work(job, nullptr, ""));
    for (std::uint64_t index = 0; index < 100; ++index) backlog.record({0, index, taking(3600)});
    // A hundred ranks did those at once. The last takes one rank as long again.
    CHECK(backlog.progress(4200, {{0, 100, 600}}).seconds_left == 3000);
    CHECK_FALSE(backlog.progress(9000, {{0, 100, 5400}}).seconds_left);
}

TEST_CASE("the ranks end together, however the costs mislead") {
    const auto seed = GENERATE(range(std::uint64_t{0}, std::uint64_t{5}));
    const std::size_t ranks = GENERATE(2U, 7U, 32U);
    // In one group, or in many whose last tenth takes a thousand times as long as batches were cut for.
    const std::uint64_t groups = GENERATE(1U, 2000U);
    const BoundJob job({.studies = {grouped_study("m", groups, 2000 / groups)}}, {});
    const auto behaviour = [](std::uint64_t, std::uint64_t index) {
        return taking(index < 1800 ? 0.001 : 1);
    };
    SimulatedCrew crew(job, ranks, behaviour, 0.001, seed);
    REQUIRE(crew.run());
    CHECK(is_each_once(crew.deliveries[0]));
    // Graham's bound for a crew that never idles is the even share plus the longest evaluation.
    CHECK(crew.now_s <= 201.8 / static_cast<double>(ranks) + 1 + 0.5);
}

TEST_CASE("a hopeless study is given up after a few points, and the others go on") {
    const auto seed = GENERATE(range(std::uint64_t{0}, std::uint64_t{20}));
    const BoundJob job({.studies = {grouped_study("bad", 100, 100), grouped_study("good", 10, 10)}}, {});
    const auto behaviour = [](std::uint64_t projection, std::uint64_t) {
        return taking(0.01, projection == 0);
    };
    SimulatedCrew crew(job, 1 + seed % 8, behaviour, 0.005, seed);
    REQUIRE(crew.run());
    CHECK(crew.backlog.is_hopeless(0));
    CHECK(std::ranges::count(crew.deliveries[0], 1) < 100);
    CHECK(is_each_once(crew.deliveries[1]));
}

TEST_CASE("a study that fails only in its first half is finished") {
    const auto seed = GENERATE(range(std::uint64_t{0}, std::uint64_t{20}));
    const BoundJob job({.studies = {grouped_study("m", 40, 1 + 3 * seed)}}, {});
    const std::uint64_t half = job.projections[0].size() / 2;
    const auto behaviour = [&](std::uint64_t, std::uint64_t index) { return taking(0.01, index < half); };
    SimulatedCrew crew(job, 1 + seed % 8, behaviour, 0.05, seed);
    REQUIRE(crew.run());
    CHECK_FALSE(crew.backlog.is_hopeless(0));
    CHECK(is_each_once(crew.deliveries[0]));
}

TEST_CASE("an idle rank gets work from the fullest, which is asked once") {
    const BoundJob job({.studies = {grouped_study("m", 1, 100)}}, {});
    Backlog backlog(job, plan_work(job, nullptr, ""));
    SplitWork split(job, backlog, 2, "", "", {});
    Dispatcher dispatcher(2, backlog, split);
    auto work = dispatcher.deal(0);
    REQUIRE(work.size() == 1);
    const auto recall = dispatcher.deal(1);
    REQUIRE(recall.size() == 1);
    CHECK(recall[0].first == work[0].first);
    CHECK(recall[0].second.kind == Order::Kind::recall);
    CHECK(dispatcher.deal(2).empty());

    Delivery answer{.answers_recall = true, .given_back = {work[0].second.batch.take_back(50)}};
    dispatcher.note(work[0].first, answer);
    const auto moved = dispatcher.deal(3);
    REQUIRE(moved.size() == 1);
    CHECK(moved[0].first != work[0].first);
    CHECK(moved[0].second.batch.size == 50);
    CHECK_FALSE(dispatcher.is_finished());
}

TEST_CASE("models that share work have each point on one rank, and within a few points of each other") {
    for (std::uint64_t seed = 0; seed < 40; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        const std::uint64_t groups = 100 + random.index(100);
        const std::uint64_t group_size = 1 + random.index(4);
        Study study = grouped_study("with_groups", groups, group_size);
        study.models.push_back({.name = "without", .parameters = {study.models[0].parameters[0]}});
        study.models.push_back({.name = "alone", .parameters = {study.models[0].parameters[0]}});
        study.models[0].shares_work = study.models[1].shares_work = true;
        const BoundJob job({.studies = {study}}, {});
        const double failing_share = seed % 2 == 0 ? 0 : 0.2;
        const auto behaviour = [&](std::uint64_t projection, std::uint64_t index) {
            return taking(0.02, Random(seed).of(projection).of(index).uniform() < failing_share);
        };
        const std::size_t ranks = 1 + random.index(4);
        SimulatedCrew crew(job, ranks, behaviour, 1e-3, seed);
        REQUIRE(crew.run());
        CHECK(std::ranges::all_of(crew.deliveries, is_each_once));
        if (failing_share > 0) continue;

        // A group finds its work done if the rank has had it among the last few.
        std::uint64_t computed = 0;
        for (const auto& done : crew.done_by_rank) {
            std::deque<std::uint64_t> recent;
            for (const auto& [projection, index] : done) {
                const std::uint64_t group = projection == 0 ? index / group_size : index;
                if (projection == 2 || std::ranges::count(recent, group) > 0) continue;
                if (recent.size() == most_shared_points) recent.pop_front();
                recent.push_back(group);
                ++computed;
            }
        }
        // Only the recalls that even out the end part any.
        CHECK(computed <= groups + (ranks - 1) * 2 * most_shared_points);
    }
}
