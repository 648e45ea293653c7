#include "models/adequacy/spec.hpp"

#include "models/added_renewables.hpp"
#include "models/scenario_units.hpp"
#include "models/shared_parameters.hpp"

namespace meritsweep::adequacy {
namespace {

// The stages: `system` changes the capacity tables, `costly` the loads and the simulation, and `cheap`
// only the searches for a capacity.

ParameterSpec amount(std::string name, std::string label, std::string unit, Range range, double usual,
                     std::string help, Stage stage) {
    return {.name = std::move(name),
            .label = std::move(label),
            .unit = std::move(unit),
            .range = range,
            .default_value = usual,
            .help = std::move(help),
            .stage = stage};
}

std::vector<ParameterSpec> additions() {
    const Range megawatts = at_least(0).up_to(1e7);
    return {
        added_firm_parameter(Stage::costly),
        amount("added_unit_mw", "Added unit", "MW", megawatts, 0,
               "The capacity of one more unit, which may fail.", Stage::system),
        amount("added_unit_outage_rate", "Added unit's outage rate", "", at_least(0).up_to(1), 0.05,
               "The added unit's forced outage rate.", Stage::system),
        amount("added_unit_mttr_h", "Added unit's repair time", "h", at_least(0), 50,
               "The added unit's mean time to repair; 0 if its hours fail independently.", Stage::system),
        amount("added_battery_mw", "Battery power", "MW", megawatts, 0,
               "The power of one more store, which starts full. Needs method monte_carlo.", Stage::costly),
        amount("added_battery_h", "Battery duration", "h", at_least(0).up_to(1e6), 4,
               "How long the added battery lasts at full power.", Stage::costly),
        amount("added_battery_efficiency", "Battery efficiency", "", above(0).up_to(1), 0.85,
               "The added battery's round-trip efficiency, taken on charging.", Stage::costly)};
}

ParameterSpec target(const std::string& name, const std::string& unit, const std::string& index) {
    return {.name = name,
            .label = "Target LOLE",
            .unit = unit,
            .range = above(0),
            .default_meaning = "none",
            .help = "Finds the firm capacity with which " + index + " is at most this.",
            .stage = Stage::cheap};
}

std::vector<ParameterSpec> parameters() {
    std::vector<ParameterSpec> own{
        method_parameter(Stage::system),
        samples_parameter(Stage::costly),
        seed_parameter(Stage::costly),
        amount(
            "load_uncertainty", "Load forecast uncertainty", "", at_least(0).up_to(0.33), 0,
            "The standard deviation of the forecast's error, as a share of the load, taken in seven steps.",
            Stage::costly),
        {.name = "elcc_of",
         .kind = ParameterKind::text,
         .label = "Resource",
         .default_meaning = "none",
         .help =
             "Finds the capacity value of: added (all that the added_ parameters add), wind, solar, other, "
             "storage, or a unit, technology, store or column of a renewable series by name.",
         .stage = Stage::cheap},
        {.name = "elcc_index",
         .kind = ParameterKind::choice,
         .label = "Index held",
         .choices = {"lole_h", "lole_days", "eens_mwh"},
         .default_value = "lole_h",
         .help = "The index that the capacity value holds constant.",
         .stage = Stage::cheap},
        target("target_lole_h", "h", "lole_h"),
        target("target_lole_days", "days", "lole_days")};
    for (auto& addition : additions()) own.push_back(std::move(addition));
    for (const char* kind : {"wind", "solar"}) {
        for (auto& spec : added_renewable_parameters(kind, Stage::costly)) own.push_back(std::move(spec));
    }
    std::vector<ParameterSpec> all = with_scenario_parameters(std::move(own));
    for (auto& spec : all) {
        if (spec.name == "load_scale" || spec.name == "wind_scale" || spec.name == "solar_scale")
            spec.stage = Stage::costly;
    }
    return all;
}

constexpr const char* simulated = "method=monte_carlo";

Column error_of(const Column& column, const std::string& only_with = simulated) {
    return {column.name + "_se", column.label + ", standard error", column.unit, only_with};
}

std::vector<Column> capacity_columns() {
    const Column elcc{"elcc_mw", "Capacity value (ELCC)", "MW", "elcc_of"};
    const Column by_hours{"firm_capacity_mw", "Firm capacity needed", "MW", "target_lole_h"};
    const Column by_days{"firm_capacity_days_mw", "Firm capacity needed for the target in days", "MW",
                         "target_lole_days"};
    return {elcc,
            {"elcc_share", "ELCC over the resource's capacity", "", "elcc_of"},
            error_of(elcc, elcc.only_with),
            by_hours,
            error_of(by_hours, by_hours.only_with),
            by_days,
            error_of(by_days, by_days.only_with)};
}

}  // namespace

std::string headline_name(const std::string& column) {
    return column == "lole_h" || column == "lole_days" || column == "eens_mwh" ? column
                                                                               : "adequacy_" + column;
}

ModelSpec spec() {
    const Column lole_h{"lole_h", "Loss-of-load expectation", "h"};
    const Column lole_days{"lole_days", "LOLE on daily peaks", "days"};
    const Column eens{"eens_mwh", "Expected energy not served", "MWh"};
    const Column events{"lolf", "Loss-of-load frequency", "events"};
    const Column loss_days{"loss_days", "Days with any loss of load", "days", simulated};
    const TableSpec indices{"adequacy",
                            "Expected shortfalls, summed over the load's hours.",
                            {lole_h,
                             lole_days,
                             eens,
                             events,
                             {"lold_h", "Mean duration of a shortfall", "h"},
                             error_of(lole_h),
                             error_of(lole_days),
                             error_of(eens),
                             error_of(events),
                             loss_days,
                             error_of(loss_days),
                             {"years_with_loss", "Share of years with any loss", "", simulated}}};
    const TableSpec capacity{"adequacy_capacity",
                             "The capacity value of elcc_of, and the firm capacity that meets a target LOLE "
                             "(below 0: to spare).",
                             capacity_columns()};
    std::vector<Column> headlines = indices.columns;
    headlines.insert(headlines.end(), capacity.columns.begin(), capacity.columns.end());
    for (auto& headline : headlines) headline.name = headline_name(headline.name);
    return {
        .name = "adequacy",
        .help = "How often, how long and by how much the capacity of one node falls short of its load.",
        .parameters = parameters(),
        .headlines = headlines,
        .leading = {"lole_h", "eens_mwh"},
        .tables = {indices,
                   capacity,
                   {"adequacy_weather_years",
                    "The indices of each weather year.",
                    {{"weather_year", "Weather year"},
                     {"weight", "Probability"},
                     lole_h,
                     lole_days,
                     eens,
                     error_of(lole_h),
                     error_of(lole_days),
                     error_of(eens)}},
                   {"adequacy_distribution",
                    "Under monte_carlo, the quantiles of a year's shortfalls, each column ranked on its own.",
                    {{"quantile", "Share of years at or below"},
                     {"loss_h", "Time short in a year", "h"},
                     {"events", "Shortfalls in a year"},
                     {"unserved_mwh", "Energy not served in a year", "MWh"}}},
                   {"adequacy_hourly",
                    "The risk in each hour. The columns add up to lole_h and eens_mwh.",
                    {{"hour", "Hour"},
                     {"lolp", "Loss-of-load probability"},
                     {"unserved_mwh", "Expected energy not served", "MWh"}},
                    true}}};
}

}  // namespace meritsweep::adequacy
