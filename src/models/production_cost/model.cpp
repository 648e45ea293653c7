#include "models/production_cost/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "core/reused.hpp"
#include "models/production_cost/methods.hpp"
#include "models/production_cost/price_tables.hpp"
#include "models/production_cost/spec.hpp"
#include "system/zonal_market.hpp"

namespace meritsweep::production {
namespace {

constexpr double hours_per_year = 8760;

Request request_of(const Parameters& parameters, const Result& result) {
    const auto wants = [&](const char* table) { return result.table(table) != nullptr; };
    Request request{
        .energy = wants("unit_output") || wants("unit_revenue"),
        .revenue = wants("unit_revenue"),
        .distribution = parameters.has("beta") || wants("production_risk") || wants("production_quantiles")};
    if (wants("production_hourly_risk")) request.hourly_beta = beta_of(parameters);
    return request;
}

void write_totals(const Market& market, const Expectations& expected, const Parameters& parameters,
                  Result& result) {
    const auto hours = static_cast<double>(expected.price.size());
    const double price = std::reduce(expected.price.begin(), expected.price.end()) / hours;
    const auto load_price = weighted_price(expected.price, market.load.mean_mw);
    const auto wind_price = weighted_price(expected.price, market.load.wind_mw);
    const auto solar_price = weighted_price(expected.price, market.load.solar_mw);
    double added_cost = 0;
    for (const std::string kind : {"firm", "wind", "solar"}) {
        added_cost += parameters.number("added_" + kind + "_mw") *
                      parameters.number(kind + "_cost_per_mw_year") * hours / hours_per_year;
    }
    const auto error = [&](double StandardErrors::*member) {
        return expected.errors ? std::optional(*expected.errors.*member) : std::nullopt;
    };
    result.set_headline("production_mean_price", price);
    result.set_headline("production_mean_price_se", error(&StandardErrors::price));
    result.set_headline("production_load_price", load_price);
    result.set_headline("production_wind_price", wind_price);
    result.set_headline("production_solar_price", solar_price);
    result.set_headline("production_operating_cost", expected.cost);
    result.set_headline("production_total_cost", expected.cost + added_cost);
    result.set_headline("production_unserved_mwh", expected.unserved_mwh);
    if (Table* table = result.table("production_cost")) {
        const double backstop_cost = expected.unserved_mwh * market.backstop_price;
        table->add({price, expected.cost, expected.unserved_mwh, expected.lole_h, load_price, wind_price,
                    solar_price, expected.cost - backstop_cost, backstop_cost, added_cost,
                    expected.cost + added_cost, error(&StandardErrors::price), error(&StandardErrors::cost),
                    error(&StandardErrors::unserved_mwh)});
    }
}

void write_units(const Market& market, const Expectations& expected, Result& result) {
    Table* outputs = result.table("unit_output");
    Table* revenues = result.table("unit_revenue");
    for (std::size_t i = 0; i < expected.units.size();) {
        const Unit& unit = market.units[i];
        UnitAccount row;
        double capacity_mw = 0;
        for (; i < expected.units.size() && market.units[i].row == unit.row &&
               market.units[i].name == unit.name;
             ++i) {
            row.energy_mwh += expected.units[i].energy_mwh;
            row.cost += expected.units[i].cost;
            row.revenue += expected.units[i].revenue;
            capacity_mw += market.units[i].capacity_mw;
        }
        const auto per_mw = [&](double value) {
            return capacity_mw > 0 ? Cell(value / capacity_mw) : Cell();
        };
        if (outputs != nullptr) {
            outputs->add({unit.name, row.energy_mwh, row.cost,
                          per_mw(row.energy_mwh / static_cast<double>(expected.price.size())),
                          unit.technology});
        }
        if (revenues != nullptr) {
            const double profit = row.revenue - row.cost;
            revenues->add(
                {unit.name, row.energy_mwh, row.cost, row.revenue, profit, per_mw(profit), unit.technology});
        }
    }
}

void write_risks(const Market& market, const Expectations& expected, const Parameters& parameters,
                 Result& result) {
    if (Table* table = result.table("production_risk"); table != nullptr || parameters.has("beta")) {
        const PriceRisk risk = expected.distribution.risk(beta_of(parameters));
        if (table != nullptr) table->add({risk.median, risk.value_at_risk, risk.cvar});
        if (parameters.has("beta")) {
            result.set_headline("production_value_at_risk", risk.value_at_risk);
            result.set_headline("production_cvar", risk.cvar);
        }
    }
    if (Table* table = result.table("production_quantiles")) {
        for (const double probability : {0.01, 0.05, 0.1, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.9,
                                         0.95, 0.99, 0.999, 0.9999}) {
            table->add({probability, expected.distribution.quantile(probability)});
        }
    }
    if (Table* table = result.table("production_hourly_risk")) {
        for (std::size_t hour = 0; hour < expected.price.size(); ++hour) {
            const PriceRisk& risk = expected.hourly_risk[hour];
            table->add({market.load.hours.begin + hour + 1, expected.price[hour], risk.median,
                        risk.value_at_risk, risk.cvar});
        }
    }
}

void note_convolution(const Market& market, const Request& request, Result& result) {
    if (!market.step.exact) {
        result.note(
            fmt::format("production_cost convolves in steps of {:.6g} MW. A capacity between two steps is "
                        "split, keeping its mean.",
                        market.step.mw));
    }
    if (!market.scarcity_curve.empty() && (request.distribution || request.hourly_beta)) {
        result.note(
            "production_cost's quantiles pair the dearest marginal units with the lowest reserves, so its "
            "CVaR is "
            "an upper bound. Means do not rest on this, nor does method monte_carlo.");
    }
}

bool has_zonal_series(const ZonalMarket& zonal) {
    return !zonal.co2_price.empty() ||
           std::ranges::any_of(zonal.unit_rows, [](const ZonalMarket::UnitRow& row) {
               return !row.availability.empty() || !row.must_run_mw.empty();
           });
}

void note_market(const System& system, const Market& market, Result& result) {
    if (!system.storage.empty()) result.note("production_cost leaves the system's storage out.");
    if (system.network || (system.zonal && !system.zonal->links.empty())) {
        result.note("production_cost takes the system as one node, with no limits on its links or lines.");
    }
    if (system.zonal && has_zonal_series(*system.zonal)) {
        result.note(
            "production_cost leaves out the series that only zonal reads: co2_price, availability and "
            "must_run.");
    }
    const double adder = market.scarcity_curve.empty() ? 0 : market.scarcity_curve.back().adder;
    if (market.highest_cost_per_mwh + adder > market.backstop_price) {
        result.note(
            "A unit's cost, with any scarcity adder, is above the backstop price. production_cost still "
            "calls on "
            "the backstop last, so the price can fall when load is lost.");
    }
}

class ProductionCost final : public Model {
public:
    explicit ProductionCost(const System& system) : system_(system) {}

    void check(const Parameters& parameters) const override { check_market(system_, parameters); }

    void evaluate(const Parameters& parameters, Result& result) override {
        const std::string& method = parameters.text("method");
        const Request request = request_of(parameters, result);
        Solved& solved = solved_.get(parameters, [&] { return Solved{market_of(system_, parameters)}; });
        const Market& market = solved.market;
        if (solved.request != request) {
            solved.expected = solve(market, request, parameters);
            solved.request = request;
        }
        write_totals(market, solved.expected, parameters, result);
        write_prices(market.load, solved.expected.price, observed_prices(market.load.hours), result);
        write_units(market, solved.expected, result);
        write_risks(market, solved.expected, parameters, result);

        note_market(system_, market, result);
        if (method == "edgeworth") result.note("production_cost takes method edgeworth as exact.");
        if (method == "edgeworth" || method == "exact") note_convolution(market, request, result);
    }

private:
    struct Solved {
        Market market;
        std::optional<Request> request;
        Expectations expected;
    };

    Expectations solve(const Market& market, const Request& request, const Parameters& parameters) {
        const std::string& method = parameters.text("method");
        if (method == "derated") return by_derating(market, request);
        if (method != "monte_carlo") return by_convolution(market, request, memory_);
        return by_simulation(market, request, parameters.whole("samples"),
                             static_cast<std::uint64_t>(parameters.whole("seed")));
    }

    std::span<const double> observed_prices(HourRange hours) const {
        if (!system_.prices || system_.prices->observed.size() < hours.end) return {};
        return std::span(system_.prices->observed).subspan(hours.begin, hours.size());
    }

    const System& system_;
    Reused<Solved> solved_{Stage::costly};
    ConvolutionMemory memory_;
};

}  // namespace
}  // namespace meritsweep::production

namespace meritsweep {

ModelDefinition production_cost_model() {
    return {production::spec(),
            [](const System& system) { return std::make_unique<production::ProductionCost>(system); }};
}

}  // namespace meritsweep
