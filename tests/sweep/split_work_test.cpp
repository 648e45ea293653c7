#include "sweep/split_work.hpp"

#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>

#include "core/text.hpp"
#include "simulated_crew.hpp"

using namespace meritsweep;
using test::grouped_study;
using test::is_each_once;
using test::SimulatedCrew;

namespace {

/// Stands for the children of a model that asks for some sums, one after another. An evaluation's headline
/// is all its parts' bytes, in the order in which it was given them.
struct SummingChildren {
    std::uint64_t group_size = 1;
    std::uint64_t rounds = 1;
    std::uint64_t parts = 1;
    double part_s = 0.1;
    double spread = 0;                ///< Of the logarithm of a part's time.
    double preparing_s = 0;           ///< Whenever a rank turns to another group.
    std::uint64_t first_parts = 0;    ///< Computed before each handover.
    std::uint64_t shared_rounds = 9;  ///< In the later ones, each evaluation has a sum of its own.
    std::uint64_t failing_every = 0;  ///< The last part fails in every so many groups.
    bool reuses = false;  ///< A handover names only the last sum before it, as if a stage held the others.

    std::map<std::string, int> computed;  ///< How often each part was dealt, by its bytes.
    std::map<std::size_t, std::uint64_t> prepared;
    std::uint64_t preparations = 0;

    std::string key_of(std::uint64_t index, std::uint64_t round) const {
        return round < shared_rounds ? fmt::format("g{}r{}", index / group_size, round)
                                     : fmt::format("e{}r{}", index, round);
    }

    static std::string bytes_of(const std::string& key, std::uint64_t part) {
        return fmt::format("{}p{} ", key, part);
    }

    std::string expected(std::uint64_t index) const {
        std::string all;
        for (std::uint64_t i = 0; i < rounds * parts; ++i)
            all += bytes_of(key_of(index, i / parts), i % parts);
        return all;
    }

    bool fails(std::uint64_t index) const {
        return failing_every > 0 && (index / group_size) % failing_every == 1;
    }

    void evaluate(const Dossier& dossier, Finished& finished) const {
        Handover handover;
        for (std::uint64_t round = 0; round < rounds; ++round) {
            const std::string key = key_of(finished.index, round);
            const auto known = std::ranges::find(dossier.known, key, &KnownSum::key);
            if (known == dossier.known.end()) {
                handover.key = key;
                handover.sum = {key, parts};
                for (std::uint64_t part = 0; part < std::min(first_parts, parts - 1); ++part) {
                    handover.first_parts.push_back({bytes_of(key, part), part_s});
                    finished.evaluation.seconds += part_s;
                }
                finished.handover = handover;
                return;
            }
            const std::string answer = known->answer.value_or(join(known->parts, ""));
            if (reuses) handover.used.clear();
            handover.used.push_back({key});
            if (!known->answer) handover.used.back().answer = Piece{answer};
            finished.evaluation.headlines += answer;
        }
    }

    void operator()(std::size_t rank, const Dossier& dossier, Finished& finished) {
        const std::uint64_t index = finished.sum == 0 ? finished.index : dossier.evaluation;
        finished.evaluation.seconds = 1e-4;
        if (std::exchange(prepared[rank], 1 + index / group_size) != 1 + index / group_size) {
            ++preparations;
            finished.evaluation.seconds += preparing_s;
        }
        if (finished.sum == 0) return evaluate(dossier, finished);
        finished.part = bytes_of(dossier.question, finished.index);
        ++computed[finished.part];
        finished.evaluation.seconds += part_s * std::exp(spread * Random(index).of(finished.index).normal());
        if (!fails(index) || finished.index + 1 < parts) return;
        finished.evaluation.status = Status::failed;
        finished.evaluation.reason = "the last part";
    }
};

SummingChildren random_children(Random& random) {
    return {.group_size = 1 + random.index(6),
            .rounds = 1 + random.index(3),
            .parts = 1 + random.index(20),
            .part_s = std::pow(10, random.uniform(-3, 0)),
            .spread = 1,
            .first_parts = random.index(3),
            .shared_rounds = random.index(4),
            .failing_every = 3 * random.index(2),
            .reuses = random.index(2) == 0};
}

void require_right_ends(const SimulatedCrew& crew, const SummingChildren& children) {
    REQUIRE(std::ranges::all_of(crew.deliveries, is_each_once));
    for (const auto& ended : crew.ended) {
        REQUIRE(ended.evaluation.headlines + ended.evaluation.reason ==
                (children.fails(ended.index) ? "[]the last part" : children.expected(ended.index)));
    }
}

}  // namespace

TEST_CASE("under random schedules, each evaluation ends once, with all its parts in order") {
    for (std::uint64_t seed = 0; seed < 400; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        SummingChildren children = random_children(random);
        // Two studies of the same points, so that one group has evaluations of both.
        const Study study = grouped_study("m", 1 + random.index(8), children.group_size);
        Job studies{.studies = {study, study}};
        studies.studies[1].models[0].tables = {{.name = "more"}};
        studies.studies[1].tables = {"more"};
        const BoundJob job(studies, {});
        SimulatedCrew crew(job, 1 + random.index(12), std::ref(children),
                           std::pow(10, random.uniform(-5, -1)), seed);
        REQUIRE(crew.run());
        require_right_ends(crew, children);
        REQUIRE(crew.most_batches_held <= 2);
    }
}

TEST_CASE("whenever ranks are lost, the one that is left finishes their sums") {
    for (std::uint64_t seed = 0; seed < 300; ++seed) {
        INFO("seed " << seed);
        Random random(seed);
        SummingChildren children = random_children(random);
        const BoundJob job({.studies = {grouped_study("m", 1 + random.index(8), children.group_size)}}, {});
        const std::size_t ranks = 2 + random.index(8);
        SimulatedCrew crew(job, ranks, std::ref(children), 0.01, seed);
        const std::size_t survivor = random.index(ranks);
        for (std::size_t rank = 0; rank < ranks; ++rank) {
            if (rank != survivor)
                crew.freeze(rank, children.part_s * random.uniform(0, 20), random.uniform(0.01, 3));
        }
        REQUIRE(crew.run());
        require_right_ends(crew, children);
    }
}

TEST_CASE("one point keeps all ranks busy, and its seconds are those of all") {
    const std::size_t ranks = GENERATE(1U, 2U, 7U, 64U);
    const std::uint64_t group_size = GENERATE(1U, 50U);
    SummingChildren children{
        .group_size = group_size, .rounds = 3, .parts = 448, .part_s = 0.1, .reuses = true};
    const BoundJob job({.studies = {grouped_study("m", 1, group_size)}}, {});
    SimulatedCrew crew(job, ranks, std::ref(children), 0.002, 1);
    REQUIRE(crew.run());
    require_right_ends(crew, children);
    const double work_s = 3 * 448 * 0.1;
    // Each round may end with one rank a part or two behind.
    CHECK(crew.now_s < 1.01 * work_s / static_cast<double>(ranks) + 3 * 0.2);
    CHECK(std::ranges::all_of(children.computed, [](const auto& part) { return part.second == 1; }));
    double seconds = 0;
    for (const auto& ended : crew.ended) seconds += ended.evaluation.seconds;
    CHECK(seconds == Approx(work_s).epsilon(0.01));
}

TEST_CASE("points that share no sum are still done side by side") {
    SummingChildren children{.group_size = 32, .parts = 2, .part_s = 10, .shared_rounds = 0};
    const BoundJob job({.studies = {grouped_study("m", 1, 32)}}, {});
    SimulatedCrew crew(job, 16, std::ref(children), 0.002, 1);
    REQUIRE(crew.run());
    require_right_ends(crew, children);
    CHECK(crew.now_s < 32 * 20.0 / 16 + 11);
}

TEST_CASE("of many long points, each stays with one rank, and few are open at once") {
    constexpr std::size_t ranks = 8;
    constexpr std::uint64_t points = 400;
    SummingChildren children{.rounds = 2, .parts = 50, .part_s = 0.03, .spread = 0.3, .preparing_s = 1};
    const BoundJob job({.studies = {grouped_study("m", points, 1)}}, {});
    std::size_t most_open = 0;
    const SplitWork* split = nullptr;
    const auto watched = [&](std::size_t rank, const Dossier& dossier, Finished& finished) {
        if (finished.sum == 0) most_open = std::max(most_open, split->progress().groups.size());
        children(rank, dossier, finished);
    };
    SimulatedCrew crew(job, ranks, watched, 0.002, 1);
    split = &crew.split;
    REQUIRE(crew.run());
    require_right_ends(crew, children);
    CHECK(most_open <= 2 * ranks);
    // Only the last few points are prepared by other ranks too.
    CHECK(children.preparations <= points + ranks * ranks);
    const double whole_s = 1 + 100 * 0.03 * std::exp(0.3 * 0.3 / 2);
    CHECK(crew.now_s < whole_s * (double{points} / ranks + 2));
}

TEST_CASE("the time limit counts the parts on all ranks together") {
    const std::size_t ranks = GENERATE(1U, 20U);
    const double limit_s = GENERATE(15.0, 25.0);
    SummingChildren children{.group_size = 3, .rounds = 2, .parts = 100, .part_s = 0.1};
    Job limited{.studies = {grouped_study("m", 1, 3)}};
    limited.patience.time_limit_s = limit_s;
    const BoundJob job(limited, {});
    SimulatedCrew crew(job, ranks, std::ref(children), 0.002, 1);
    REQUIRE(crew.run());
    REQUIRE(crew.ended.size() == 3);
    for (const auto& ended : crew.ended)
        CHECK(ended.evaluation.reason == (limit_s < 20 ? "it ran longer than time_limit_s, 15 s" : ""));
    if (ranks == 1 && limit_s < 20) CHECK(children.computed.size() < 170);
}

TEST_CASE("progress and time left follow the parts of a lone point") {
    const BoundJob job({.studies = {grouped_study("m", 1, 1)}}, {});
    const Backlog backlog(job, plan_work(job, nullptr, ""));
    // Four ranks have worked for 25 s, after an earlier run that did 200 s.
    const Progress progress = backlog.progress(25, {}, {{{0, 1, 300, 100}}, 400, 300, 100});
    CHECK(progress.done == 0);
    CHECK(progress.percent() == 75);
    CHECK(progress.seconds_left == 25);
    CHECK(progress.may_take_longer);
}
