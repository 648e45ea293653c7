#pragma once

#include <array>
#include <bit>
#include <optional>
#include <string>
#include <vector>

#include "core/range.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {

/// The one declaration of a column of a system's table. Reading, `defaults:`, the schema and the manual come
/// from it.
struct InputColumn {
    enum class Kind { text, number, flag };

    Kind kind;
    const char* name;
    const char* unit;
    Range range;
    const char* usual;  ///< What an empty cell stands for; null if the column is needed.
    const char* help;

    /// Its numbers are then read in `unit`, whichever the header states.
    std::optional<std::size_t> find_in(const InputTable& table) const {
        return kind == Kind::number ? table.find_numbers(name, unit) : table.find(name);
    }
};

constexpr InputColumn text_column(const char* name, const char* usual, const char* help) {
    return {InputColumn::Kind::text, name, "", {}, usual, help};
}

constexpr InputColumn flag_column(const char* name, const char* usual, const char* help) {
    return {InputColumn::Kind::flag, name, "", {}, usual, help};
}

constexpr InputColumn number_column(const char* name, const char* unit, Range range, const char* usual,
                                    const char* help) {
    return {InputColumn::Kind::number, name, unit, range, usual, help};
}

/// The members of a struct that holds nothing but columns.
template <class Columns>
std::vector<InputColumn> listed_columns(const Columns& columns) {
    const auto all = std::bit_cast<std::array<InputColumn, sizeof(Columns) / sizeof(InputColumn)>>(columns);
    return {all.begin(), all.end()};
}

/// One row of a table, read by its columns' declarations.
struct InputRow {
    const InputTable& table;
    std::size_t row;

    std::optional<std::size_t> place(const InputColumn& column) const {
        const auto found = column.find_in(table);
        return found || column.usual != nullptr ? found : table.require(column.name);
    }
    std::string text(const InputColumn& column) const { return std::string(table.text(row, place(column))); }
    double number(const InputColumn& column) const {
        return table.number(row, table.require(column.name), column.range);
    }
    std::optional<double> optional_number(const InputColumn& column) const {
        return table.optional_number(row, place(column), column.range);
    }
    Location where() const { return table.where(row); }
    [[noreturn]] void fail(const std::string& cause) const { table.fail(row, cause); }
};

inline constexpr Range any_amount = at_least(0).up_to(1e12);
inline constexpr Range any_money = at_least(-1e12).up_to(1e12);
inline constexpr Range any_share = at_least(0).up_to(1);

inline constexpr struct {
    InputColumn name = text_column("name", nullptr, "Each row has its own.");
    InputColumn capacity_mw =
        number_column("capacity_mw", "MW", at_least(0).up_to(1e9), nullptr, "Of each copy.");
    InputColumn count =
        number_column("count", "", at_least(0), "1", "Equal copies, which fail independently.");
    InputColumn cost_per_mwh = number_column("cost_per_mwh", "$/MWh", any_money, "from fuel and heat_rate",
                                             "The marginal cost, without CO₂.");
    InputColumn fuel = text_column("fuel", "none", "One of fuel_prices.");
    InputColumn heat_rate = number_column("heat_rate", "fuel/MWh", at_least(0).up_to(1e6), "none",
                                          "In the unit that the fuel's price is for.");
    InputColumn vom_per_mwh =
        number_column("vom_per_mwh", "$/MWh", any_money, "0", "Variable O&M, added to the cost of the fuel.");
    InputColumn co2_t_per_mwh = number_column("co2_t_per_mwh", "t/MWh", at_least(-10).up_to(10), "0",
                                              "Emissions, on which co2_price is paid.");
    InputColumn forced_outage_rate =
        number_column("forced_outage_rate", "", any_share, "from mttf_h and mttr_h",
                      "The probability that the unit is out.");
    InputColumn mttf_h =
        number_column("mttf_h", "h", at_least(0).up_to(1e15), "none", "Mean time to failure.");
    InputColumn mttr_h = number_column("mttr_h", "h", at_least(0).up_to(1e15), "hours fail independently",
                                       "Mean time to repair.");
    InputColumn technology =
        text_column("technology", "none", "For scales, series and reports by technology.");
    InputColumn owner = text_column("owner", "a firm of its own", "For ownership: owner, and merge.");
    InputColumn zone = text_column("zone", "its bus's, or the only one", "A column of the load.");
    InputColumn bus = text_column("bus", "the one named as its zone", "One of the network's buses.");
    InputColumn flexible = flag_column("flexible", "true", "Whether it can withhold output, in the pool.");
    InputColumn must_run_mw = number_column("must_run_mw", "MW", at_least(0).up_to(1e9), "0",
                                            "Output that runs whatever the price.");
    InputColumn must_run_share =
        number_column("must_run_share", "", any_share, "0", "The same, as a share of the capacity.");
} unit_columns;

/// Further columns of the units, which make up their Operation.
inline constexpr struct {
    InputColumn min_output_mw =
        number_column("min_output_mw", "MW", any_amount, "0", "The least output while it is on.");
    InputColumn no_load_cost_per_h =
        number_column("no_load_cost_per_h", "$/h", any_amount, "0", "Paid for each hour on.");
    InputColumn start_cost = number_column("start_cost", "$", any_amount, "0", "Of a cold start.");
    InputColumn warm_start_cost =
        number_column("warm_start_cost", "$", any_amount, "start_cost", "Of a start before cold_after_h.");
    InputColumn hot_start_cost = number_column("hot_start_cost", "$", any_amount, "warm_start_cost",
                                               "Of a start before warm_after_h.");
    InputColumn cold_after_h =
        number_column("cold_after_h", "h", any_amount, "none", "The hours off after which a start is cold.");
    InputColumn warm_after_h =
        number_column("warm_after_h", "h", any_amount, "none", "The hours off after which a start is warm.");
    InputColumn stop_cost = number_column("stop_cost", "$", any_amount, "0", "Of a stop.");
    InputColumn ramp_mw_per_h = number_column("ramp_mw_per_h", "MW/h", above(0), "no limit",
                                              "The most that output changes in an hour.");
    InputColumn start_limit_mw = number_column("start_limit_mw", "MW", at_least(0), "the ramp or the minimum",
                                               "The most output in the first hour on.");
    InputColumn stop_limit_mw = number_column("stop_limit_mw", "MW", at_least(0), "the ramp or the minimum",
                                              "The most output in the last hour on.");
    InputColumn min_up_h = number_column("min_up_h", "h", any_amount, "1", "The least time on.");
    InputColumn min_down_h = number_column("min_down_h", "h", any_amount, "1", "The least time off.");
    InputColumn fast_start =
        flag_column("fast_start", "if min_up_h is 3 or less", "Whether it may start and stop in real time.");
    InputColumn initial_h = number_column("initial_h", "h", {}, "long on; long off if fast_start",
                                          "Hours on before the first, or minus the hours off.");
    InputColumn initial_mw =
        number_column("initial_mw", "MW", any_amount, "any", "The output before the first hour.");
} operation_columns;

inline constexpr struct {
    InputColumn unit = text_column("unit", nullptr, "A name from the units.");
    InputColumn capacity_mw =
        number_column("capacity_mw", "MW", at_least(0), nullptr, "What is available in this state.");
    InputColumn probability = number_column("probability", "", any_share, nullptr, "A unit's add up to 1.");
} state_columns;

inline constexpr struct {
    InputColumn unit = text_column("unit", nullptr, "A name from the units.");
    InputColumn copy = number_column("copy", "", at_least(1), "all", "Which of the row's copies.");
    InputColumn first_hour =
        number_column("first_hour", "", at_least(1), "from first_day", "Hours count from 1.");
    InputColumn last_hour = number_column("last_hour", "", at_least(1), "from last_day", "It is included.");
    InputColumn first_day = text_column("first_day", "none", "A local date, in place of first_hour.");
    InputColumn last_day = text_column("last_day", "none", "It is included.");
} planned_columns;

inline constexpr struct {
    InputColumn hour =
        number_column("hour", "", at_least(0), "the row's number", "From 1, with no gap or repeat.");
    InputColumn mean_mw = number_column("mean_mw", "MW", at_least(0), nullptr, "The expected load.");
    InputColumn sd_mw = number_column("sd_mw", "MW", at_least(0), nullptr, "Its standard deviation.");
} profile_columns;

inline constexpr struct {
    InputColumn name = text_column("name", nullptr, "Each row has its own.");
    InputColumn turbine_mw =
        number_column("turbine_mw", "MW", at_least(0), nullptr, "The most that it delivers.");
    InputColumn pump_mw = number_column("pump_mw", "MW", at_least(0), nullptr,
                                        "The most that it takes; empty or 0 for a reservoir.");
    InputColumn energy_mwh =
        number_column("energy_mwh", "MWh", at_least(0), nullptr, "The most that it holds.");
    InputColumn efficiency =
        number_column("efficiency", "", any_share, "1", "Of a round trip, taken on pumping.");
    InputColumn initial_mwh =
        number_column("initial_mwh", "MWh", at_least(0), "0", "What it holds at first.");
    InputColumn zone = text_column("zone", "the only one", "A column of the load.");
    InputColumn technology = text_column("technology", "storage", "For scales and reports by technology.");
    InputColumn forced_outage_rate =
        number_column("forced_outage_rate", "", any_share, "from mttf_h and mttr_h, or 0",
                      "The probability that the store is out.");
    InputColumn mttf_h = unit_columns.mttf_h;
    InputColumn mttr_h = unit_columns.mttr_h;
    InputColumn bus = text_column("bus", "its zone's bus with the most load",
                                  "Where it stands, under transmission: lines.");
} store_columns;

inline constexpr struct {
    InputColumn from = text_column("from", "the zone of from_bus", "A zone.");
    InputColumn to = text_column("to", "the zone of to_bus", "Another zone.");
    InputColumn capacity_mw = number_column("capacity_mw", "MW", any_amount, nullptr, "At the sending end.");
    InputColumn loss = number_column("loss", "", at_least(0).below(1), "0", "The share lost on the way.");
    InputColumn name =
        text_column("name", "FROM-TO", "For link_capacity, link_scale and the tables of flows.");
    InputColumn line = text_column("line", "one for each two zones",
                                   "Tells parallel lines apart. A line's rows fail together.");
    InputColumn forced_outage_rate = number_column("forced_outage_rate", "", any_share,
                                                   "the other direction's, or from mttf_h and mttr_h, or 0",
                                                   "The probability that the line is out.");
    InputColumn mttf_h = unit_columns.mttf_h;
    InputColumn mttr_h = unit_columns.mttr_h;
    InputColumn from_bus = text_column("from_bus", "its zone's bus with the most load",
                                       "Where it starts, under transmission: lines.");
    InputColumn to_bus = text_column("to_bus", "its zone's bus with the most load",
                                     "Where it ends, under transmission: lines.");
} link_columns;

inline constexpr struct {
    InputColumn name = text_column("name", nullptr, "Each row has its own.");
    InputColumn zone =
        text_column("zone", "the one named as the bus", "The column of the load that it draws from.");
    InputColumn load_share = number_column("load_share", "", at_least(0), "equal, if the column is absent",
                                           "Its weight in its zone's load.");
} bus_columns;

inline constexpr struct LineColumns {
    InputColumn from = text_column("from", nullptr, "A bus.");
    InputColumn to = text_column("to", nullptr, "Another bus.");
    InputColumn reactance = number_column("reactance", "", {}, nullptr, "Above 0, in any one unit.");
    InputColumn capacity_mw =
        number_column("capacity_mw", "MW", above(0), nullptr, "In either direction; empty for no limit.");
    InputColumn name = text_column("name", "its row's number", "For the tables of flows.");
} line_columns;

inline constexpr struct {
    InputColumn name = text_column("name", nullptr, "A column of a renewable series.");
    InputColumn bus = text_column("bus", "none, without buses", "Where it stands.");
    InputColumn technology = text_column("technology", "wind, solar or other", "For the settlement.");
    InputColumn capacity_mw = number_column("capacity_mw", "MW", at_least(0), "its highest output",
                                            "The most that a scenario may give.");
} plant_columns;

inline constexpr struct {
    InputColumn unit = text_column("unit", nullptr, "A name from the units.");
    InputColumn output_mw = number_column("output_mw", "MW", any_amount, nullptr,
                                          "Rising from the minimum output to the capacity.");
    InputColumn cost_per_h =
        number_column("cost_per_h", "$/h", any_money, nullptr, "Of running at that output.");
} curve_columns;

inline constexpr struct {
    InputColumn zone = text_column("zone", "the only one", "A column of the load.");
    InputColumn technology =
        text_column("technology", nullptr, "Of units or stores, or wind, solar or other_renewables.");
    InputColumn energy_mwh = number_column("energy_mwh", "MWh", {}, nullptr, "Over all hours.");
} generation_columns;

}  // namespace meritsweep
