#include "core/fields.hpp"

#include <catch2/catch.hpp>
#include <cmath>

#include "core/error.hpp"
#include "core/model.hpp"
#include "core/names.hpp"

using namespace meritsweep;

namespace {

const Condition if_drawn{"method", "monte_carlo"};
constexpr std::array<std::string_view, 2> sides{"buy", "sell"};

struct Spread {
    Number mean{"mean", "Expected {}", "$/MWh"};
    Number error{"error", "Standard error", "$/MWh", &if_drawn};
};

struct TradeRow {
    static constexpr TableHeading heading{"trades", "", true, "bid"};
    TextKey side{"side", "Side", sides};
    Spread price;
    WholeKey hour{"hour", "Hour"};
};

const ModelSpec trading{.name = "trading",
                        .headlines = joined({columns_of<Spread>("buy_"), columns_of<Spread>("sell_")}),
                        .tables = tables_of<TradeRow>()};

}  // namespace

TEST_CASE("a struct of fields declares its columns in order, through the structs that it holds") {
    const TableSpec& table = trading.tables.at(0);
    CHECK(table.on_request);
    REQUIRE(names_of(table.columns) == Texts{"side", "mean", "error", "hour"});
    CHECK(table.columns[0].choices == Texts{"buy", "sell"});
    CHECK(table.columns[1].label == "Expected bid");
    CHECK_FALSE(table.columns[1].is_key);
    CHECK(table.columns[2].only_with.value == "monte_carlo");
    CHECK(table.columns[3].type == ColumnType::whole);
    CHECK(table.columns[3].is_key);
}

TEST_CASE("a row is filled by name, and only into a table that is wanted") {
    Result wanted(trading, {"trades"});
    wanted.add(TradeRow{.side = "sell", .price = {.error = 0.5}, .hour = 7});
    CHECK(wanted.table("trades")->json() == R"([["sell",null,0.5,7]])");
    Result unwanted(trading, {});
    unwanted.add(TradeRow{.hour = 7});
    CHECK_FALSE(unwanted.wants<TradeRow>());
    CHECK(unwanted.tables().empty());
}

TEST_CASE("headlines land behind their prefix, and must be declared and finite") {
    Result result(trading, {});
    result.set(Spread{.mean = 40.0}, "sell_");
    CHECK(result.headlines() == std::vector<std::optional<double>>{{}, {}, 40.0, {}});
    CHECK_THROWS_WITH(result.set(Spread{.error = NAN}, "buy_"), "buy_error is not a finite number");
    CHECK_THROWS_AS(result.set(Spread{.mean = 1.0}, "hold_"), std::logic_error);
}

TEST_CASE("equal notes are kept once") {
    Result result(trading, {});
    for (const char* note : {"b", "a", "b"}) result.note(note);
    CHECK(result.notes() == Texts{"b", "a"});
}
