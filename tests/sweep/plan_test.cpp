#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <numeric>
#include <set>

#include "numerics/random.hpp"
#include "plan/projection.hpp"
#include "sweep/batch.hpp"

using namespace meritsweep;

TEST_CASE("every point of a random grid maps to the evaluation with its own values, and none is spare") {
    Random random(11);
    for (int round = 0; round < 200; ++round) {
        Study study{.models = {ModelSpec{.name = "m"}}};
        for (std::uint64_t i = random.index(5); i > 0; --i) {
            Axis& axis = study.axes.emplace_back(Axis{fmt::format("p{}", i)});
            for (std::uint64_t k = 1 + random.index(4); k > 0; --k)
                axis.values.emplace_back(static_cast<double>(k));
            if (random.index(3) == 0) continue;
            study.models[0].parameters.push_back(
                {.name = axis.name, .default_value = 2.0, .stage = static_cast<Stage>(random.index(4))});
        }
        const Grid grid(study);
        const Projection projection(grid, 0);
        Cursor cursor(projection);
        std::vector<std::size_t> dimensions(study.axes.size());
        std::iota(dimensions.begin(), dimensions.end(), 0);
        Coordinates point(dimensions.size());
        std::set<std::string> keys;
        std::uint64_t points = 0;
        do {
            ++points;
            cursor.move_to(projection.evaluation_at(point));
            keys.insert(cursor.key());
            for (const std::size_t i : projection.dimensions()) {
                REQUIRE(cursor.parameters().values()[cursor.parameters().position(study.axes[i].name)] ==
                        study.axes[i].values[point[i]]);
            }
        } while (grid.advance(point, dimensions));
        REQUIRE(points == grid.size());
        REQUIRE(keys.size() == projection.size());

        for (std::uint64_t evaluation = 1; evaluation < projection.size(); ++evaluation) {
            cursor.move_to(evaluation - 1);
            const Parameters before = cursor.parameters();
            cursor.move_to(evaluation);
            REQUIRE(before.agree_through(Stage::costly, cursor.parameters()) ==
                    (evaluation % projection.group_size() != 0));
        }
    }
}

TEST_CASE("splitting a batch loses and repeats nothing, and keeps the order") {
    Random random(12);
    for (int round = 0; round < 500; ++round) {
        Batch batch;
        std::vector<std::uint64_t> expected;
        for (std::uint64_t index = 0; index < 60; ++index) {
            if (random.index(3) == 0) continue;
            batch.push_back({index, 1});
            expected.push_back(index);
        }
        Batch front = batch.take_front(random.index(50));
        Batch back = batch.take_back(random.index(50));
        std::vector<std::uint64_t> found;
        for (Batch* part : {&front, &batch, &back}) {
            while (part->size > 0) found.push_back(part->pop_front());
        }
        REQUIRE(found == expected);
    }
}
