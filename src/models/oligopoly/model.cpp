#include "models/oligopoly/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/text.hpp"
#include "models/oligopoly/tables.hpp"

namespace meritsweep {

namespace oligopoly {
namespace {

/// A window's true quantiles need the average price of every sample in memory: about 70 bytes each.
void check_samples(const Scenario& scenario, std::size_t windows) {
    const auto most_samples = static_cast<std::int64_t>(30'000'000 / windows);
    if (scenario[shared::method] != Method::monte_carlo || scenario[shared::samples] <= most_samples) return;
    throw ParameterError(
        shared::samples.name,
        fmt::format(
            "samples is {}, but oligopoly can hold at most {} for these windows. For more, sweep seed.",
            scenario[shared::samples], most_samples));
}

/// Every hour has a probability for every unit: 1 GB at the limit, or more for 10,000 units over a longer
/// load.
void check_unit_count(const Scenario& scenario, std::size_t hours) {
    const std::size_t most_units = std::max<std::size_t>(125'000'000 / hours, 10'000);
    constexpr std::size_t most_added = 2;
    const auto parts = static_cast<std::size_t>(scenario[unit_split]);
    if (parts == 1 || (scenario.system().units.size() + most_added) * parts <= most_units) return;
    const std::size_t units = with_capacity(scenario.units()).size();
    if (units * parts <= most_units) return;
    throw ParameterError(
        unit_split.name,
        fmt::format("unit_split is {}, which gives {} units, but oligopoly takes at most {} over {} hours. "
                    "Set it to {} or less, or study fewer hours.",
                    parts, with_commas(units * parts), with_commas(most_units), with_commas(hours),
                    std::max<std::size_t>(most_units / units, 1)));
}

class Oligopoly final : public MarketModel {
public:
    void check(const Scenario& scenario) const override {
        check_ownership(scenario);
        check_demand_slopes(scenario);
        const ChosenHours hours(scenario);
        check_samples(scenario, hours.windows.size());
        check_unit_count(scenario, hours.all.size());
    }

    void evaluate(const Scenario& scenario, Result& result) override {
        Outlook& outlook = outlook_.get(scenario.parameters(), [&] { return Outlook(scenario); });
        Pricing& pricing = pricing_.get(scenario.parameters(), [&] {
            check_ownership(scenario);
            return Pricing(scenario);
        });
        if (pricing.competition().ownership != Ownership::symmetric)
            result.note(
                "In oligopoly, ownership sets the Cournot firms only. Supply functions are those of equal "
                "firms.");
        if (pricing.own_load() == EquivalentLoad::exact &&
            std::ranges::any_of(outlook.market().ladders, &Ladder::last_must_run)) {
            result.note(
                "For a marginal unit with must-run output, oligopoly's exact equivalent load is an "
                "approximation. It stays between lower and upper.");
        }
        write_results(scenario, outlook, pricing, result);
    }

private:
    Reused<Outlook> outlook_{Stage::costly};
    Reused<Pricing> pricing_{Stage::moderate};
};

/// Other methods also simulate the covariances, where the merit order changes or must-run output shapes it.
bool may_simulate(const Circumstances& known) {
    return known.may_be(shared::method, "monte_carlo") ||
           std::ranges::any_of(known.system.units, [](const Unit& unit) {
               return !unit.fuel.empty() || unit.co2_t_per_mwh != 0 || unit.capacity_varies() ||
                      unit.must_run_mw > 0;
           });
}

Caveat normal_risk() {
    Caveat caveat{"normal approximation", if_simulated};
    for (const char* column : {"value_at_risk", "cvar"}) {
        for (const auto& prefix : bidding_prefixes)
            caveat.columns.push_back(fmt::format("{}{}", prefix, column));
        for (const char* table : {AverageRow::heading.name, ForwardRow::heading.name})
            caveat.columns.push_back(fmt::format("{}.{}", table, column));
    }
    return caveat;
}

std::vector<Column> headlines() {
    constexpr ByBidding<const char*> prices{"Bertrand price", "Cournot price", "supply-function price"};
    std::vector<Column> own;
    std::vector<Column> errors;
    for (std::size_t b = 0; b < prices.size(); ++b) {
        own = joined({own, columns_of<Statistics>(bidding_prefixes[b], prices[b])});
        errors = joined({errors, late_error_columns(bidding_prefixes[b], prices[b])});
    }
    return joined({own, errors});
}

}  // namespace
}  // namespace oligopoly

ModelDefinition oligopoly_model() {
    using namespace oligopoly;
    using enum Feature;
    using enum Stage;
    return using_large_fleet(define_model<Oligopoly>(
        {.name = "oligopoly",
         .help = "Mean, variance and risk of Bertrand, Cournot and supply-function prices under random "
                 "outages and load (Ruibal 2006).",
         .parameters = {shared::firms.at(moderate), demand_slope.at(moderate),
                        shared::forward_share.at(moderate), pdfcr.at(moderate), shared::beta.at(cheap),
                        ownership_parameter.at(moderate), equivalent_load.at(moderate),
                        price_windows.at(costly), shared::method.at(costly), shared::samples.at(costly),
                        shared::seed.at(costly), exact_work.at(costly), joint_hours.at(costly),
                        strike_price.at(cheap), contract_mwh.at(cheap), unit_split},
         .headlines = headlines(),
         .leading = {"bertrand_mean", "cournot_mean", "sfe_mean", "cournot_variance", "cournot_cvar"},
         .tables = tables_of<HourlyRow, AverageRow, ForwardRow, SupplyRow, LoadRow, MarginalRow, JointRow,
                             EquivalentRow, NormalRiskRow>()},
        {.read = {capacity, load_spread, costs, fuel_prices, co2, forced_outages, repair_times,
                  planned_outages, availability, must_run, backstop_capacity, observed_prices},
         .read_if = {{owners, by_owner}},
         .unaffected_by = {flexibility, observed_generation}},
        {needs({shared::samples.name, shared::seed.name}, may_simulate, "it needs method: monte_carlo"),
         needs({exact_work.name}, shared::method, "exact"), needs({contract_mwh.name}, strike_price)},
        {normal_risk()}));
}

}  // namespace meritsweep
