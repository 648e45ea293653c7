#include "core/table.hpp"

#include <bit>
#include <catch2/catch.hpp>
#include <cmath>

#include "core/error.hpp"
#include "numerics/random.hpp"

using namespace meritsweep;

namespace {
const TableSpec two_columns{"prices", "", {{"name"}, {"price"}}};
}

TEST_CASE("doubles written to a table read back with the same bits") {
    Random random(197);
    Table table(two_columns);
    std::vector<std::vector<Value>> expected;
    while (expected.size() < 20000) {
        const auto number = std::bit_cast<double>(random());
        if (!std::isfinite(number)) continue;
        table.add({Cell{}, number});
        expected.push_back({{}, number});
    }
    REQUIRE(table.rows() == expected);
}

TEST_CASE("any text survives a table") {
    const std::string text = GENERATE("", "a,b", "\"]],[", "back\\", "line\nbreak\t", "Tromsø", "null", "12");
    Table table(two_columns);
    table.add({text, 1});
    REQUIRE(table.rows() == std::vector<std::vector<Value>>{{text, 1.0}});
}

TEST_CASE("a table refuses a number that is not finite, and names its column") {
    Table table(two_columns);
    REQUIRE_THROWS_WITH(table.add({"a", NAN}), "price in prices is not a finite number");
    REQUIRE_THROWS_AS(table.add({"a", INFINITY}), EvaluationError);
}

TEST_CASE("a condition may accept several values") {
    const Condition condition{"transmission", "links|lines"};
    CHECK(condition.accepts("links"));
    CHECK(condition.accepts("lines"));
    CHECK_FALSE(condition.accepts("none"));
    CHECK(to_text(condition) == "transmission=links or lines");
    CHECK(Condition{"elcc_of"}.accepts("wind"));
    CHECK(to_text(Condition{"elcc_of"}) == "elcc_of");
}
