#include "models/production_cost/model.hpp"

#include <cstdint>
#include <optional>

#include "models/production_cost/methods.hpp"
#include "models/production_cost/tables.hpp"
#include "models/step_error.hpp"

namespace meritsweep {

namespace production {
namespace {

void add_notes(const Market& market, Method chosen, const Request& request, Result& result) {
    const double adder = market.scarcity_curve.empty() ? 0 : market.scarcity_curve.back().adder;
    if (market.highest_cost_per_mwh + adder > market.backstop_price) {
        result.note(
            "A unit's cost, with any scarcity adder, is above the backstop price. production_cost still "
            "calls on the backstop last, so the price can fall when load is lost.");
    }
    if (chosen == Method::edgeworth) result.note("production_cost takes method edgeworth as exact.");
    if (chosen != Method::edgeworth && chosen != Method::exact) return;

    if (!market.scarcity_curve.empty() && (request.distribution || request.hourly_beta)) {
        result.note(
            "production_cost's quantiles pair the highest marginal costs with the lowest reserves, so its "
            "CVaR is an upper bound. Means do not rest on this, nor does method monte_carlo.");
    }
}

Expectations over_all_outages(const Market& market, const Request& request, ConvolutionMemory& memory) {
    std::optional<Expectations> large = market.is_large ? of_large_fleet(market, request) : std::nullopt;
    return large ? std::move(*large) : by_convolution(market, request, memory);
}

std::string rough_step_note(Market market, const Expectations& expected, ConvolutionMemory& memory) {
    for (CapacityStep& step : market.steps) step = step.coarser();
    const Expectations coarser = over_all_outages(market, {}, memory);
    StepError price;
    StepError lole;
    StepError unserved;
    for (std::size_t hour = 0; hour < expected.price.size(); ++hour) {
        price.add(expected.price[hour], coarser.price[hour]);
        lole.add(expected.unserved[hour].probability, coarser.unserved[hour].probability);
        unserved.add(expected.unserved[hour].expected_mw, coarser.unserved[hour].expected_mw);
    }
    return step_note("production_cost", market.rough_step_mw,
                     {{"the mean price", price}, {"LOLE", lole}, {"unserved energy", unserved}});
}

class ProductionCost final : public MarketModel {
public:
    void evaluate(const Scenario& scenario, Result& result) override {
        const Request request = request_of(scenario, result);
        Solved& solved = solved_.get(scenario.parameters(),
                                     [&] { return Solved{market_of(scenario, scenario[capacity_step_mw])}; });
        if (solved.request != request) {
            solved.expected = solve(solved.market, request, scenario);
            if (request.revenue && !solved.expected.has_revenues) add_profits(scenario, solved);
            solved.request = request;
            if (!solved.expected.unserved.empty() && solved.step_note.empty())
                solved.step_note = rough_step_note(solved.market, solved.expected, memory_);
        }
        write_results(scenario, solved.market, solved.expected, result);
        if (!solved.step_note.empty()) result.note(solved.step_note);
        if (request.revenue && !solved.revenue_note.empty()) result.note(solved.revenue_note);
        add_notes(solved.market, scenario[method], request, result);
    }

private:
    struct Solved {
        Market market;
        std::optional<Request> request;
        Expectations expected;
        std::string step_note;
        std::string revenue_note;
    };

    /// A unit's revenue turns on its own state, so even a large fleet needs convolutions for it.
    void add_profits(const Scenario& scenario, Solved& solved) {
        const Market market = market_of(scenario, 0);
        const Expectations convolved = by_convolution(market, {.energy = true, .revenue = true}, memory_);
        for (std::size_t i = 0; i < convolved.units.size(); ++i) {
            UnitAccount& account = solved.expected.units[i];
            account.revenue = account.cost + (convolved.units[i].revenue - convolved.units[i].cost);
        }
        if (market.rough_step_mw > solved.market.rough_step_mw)
            solved.revenue_note = "For unit_revenue alone, " + rough_step_note(market, convolved, memory_);
    }

    Expectations solve(const Market& market, const Request& request, const Scenario& scenario) {
        if (scenario[method] == Method::derated) return by_derating(market, request);
        if (scenario[method] != Method::monte_carlo) return over_all_outages(market, request, memory_);
        return by_simulation(market, request, scenario[shared::samples],
                             static_cast<std::uint64_t>(scenario[shared::seed]));
    }

    Reused<Solved> solved_{Stage::costly};
    ConvolutionMemory memory_;
};

}  // namespace
}  // namespace production

ModelDefinition production_cost_model() {
    using namespace production;
    using enum Feature;
    return using_large_fleet(define_model<ProductionCost>(
        {.name = "production_cost",
         .help = "Expected prices, costs and outputs of a fleet over all its outage states (Llarens 2025).",
         .parameters = {method.at(Stage::costly), shared::samples.at(Stage::costly),
                        shared::seed.at(Stage::costly), asked_beta.at(Stage::cheap),
                        capacity_step_mw.at(Stage::costly), firm_cost_per_mw_year.at(Stage::cheap),
                        wind_cost_per_mw_year.at(Stage::cheap), solar_cost_per_mw_year.at(Stage::cheap)},
         .headlines = joined({columns_of<Figures>(headline_prefix), error_columns(headline_prefix, "price")}),
         .leading = {"production_mean_price", "production_total_cost", "production_unserved_mwh"},
         .tables = tables_of<TotalRow, PriceRow, OutputRow, RevenueRow, MonthRow, DurationRow, RiskRow,
                             QuantileRow, HourlyRiskRow>()},
        {.read = {capacity, load_spread, costs, fuel_prices, co2, forced_outages, planned_outages,
                  availability, must_run, scarcity_curve, observed_prices},
         .unaffected_by = {repair_times, owners, flexibility, backstop_capacity, observed_generation}},
        {needs({shared::samples.name, shared::seed.name}, method, "monte_carlo"),
         needs(
             {capacity_step_mw.name},
             [](const Circumstances& known) {
                 return known.may_be(method, "exact") || known.may_be(method, "edgeworth");
             },
             "it needs method: exact"),
         needs({firm_cost_per_mw_year.name}, market::added_firm_mw),
         needs({wind_cost_per_mw_year.name}, market::added_wind_mw),
         needs({solar_cost_per_mw_year.name}, market::added_solar_mw)}));
}

}  // namespace meritsweep
