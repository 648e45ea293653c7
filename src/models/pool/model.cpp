#include "models/pool/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/names.hpp"
#include "models/pool/parts.hpp"
#include "models/pool/spec.hpp"
#include "models/price_errors.hpp"

namespace meritsweep {

namespace pool {
namespace {

/// How concentration turns each part's costs into prices.
struct Markups {
    Markups(const Scenario& scenario, const Cleared& cleared)
        : equal_firms(scenario[ownership_parameter] == Ownership::symmetric
                          ? static_cast<double>(scenario[shared::firms])
                          : 1) {
        const auto given = scenario[given_hhi];
        for (const Part& part : cleared.parts) {
            const double own_hhi = given.value_or(part.hhi / equal_firms);
            const double lerner = own_hhi / scenario[elasticity];
            mean_hhi += part.share * own_hhi;
            // There is no price from L = 1, which rounding must not turn into a huge one.
            has_equilibrium = has_equilibrium && lerner < 1 - 1e-12;
            price_over_cost.push_back(1 / (1 - lerner));
        }
        mean_hhi = given.value_or(mean_hhi);
    }

    std::optional<double> if_priced(std::optional<double> value) const {
        return has_equilibrium ? value : std::nullopt;
    }

    double equal_firms;
    double mean_hhi = 0;
    bool has_equilibrium = true;
    std::vector<double> price_over_cost;  ///< 1 / (1 - L) of equation 6.
};

void add_to(Estimate& sum, const Estimate& part, double weight) {
    sum.value += weight * part.value;
    if (part.standard_error)
        sum.standard_error = std::hypot(sum.standard_error.value_or(0), weight * *part.standard_error);
}

Estimate price_of(const PeriodTotals& totals, double price_over_cost) {
    Estimate price;
    add_to(price, totals.mean_cost, price_over_cost);
    add_to(price, totals.negative_cost, 1);
    if (price.standard_error && totals.cost_covariance != 0)
        price.standard_error = std::sqrt(*price.standard_error * *price.standard_error +
                                         2 * price_over_cost * totals.cost_covariance);
    return price;
}

Figures figures_of(const Scenario& scenario, const Cleared& cleared, const Markups& markups) {
    Estimate price;
    Estimate selected;
    Estimate all;
    for (std::size_t i = 0; i < cleared.parts.size(); ++i) {
        const Part& part = cleared.parts[i];
        add_to(price, price_of(part.totals, markups.has_equilibrium ? markups.price_over_cost[i] : 1),
               part.share);
        add_to(selected, part.totals.lole_selected, 1);
        add_to(all, part.totals.lole_all, 1);
    }
    return {.hhi = markups.mean_hhi,
            .lerner = markups.mean_hhi / scenario[elasticity],
            .price = markups.if_priced(price.value),
            .lole_selected = selected.value,
            .lole_all = all.value,
            .price_se = markups.if_priced(price.standard_error),
            .lole_selected_se = selected.standard_error,
            .lole_all_se = all.standard_error};
}

PriceErrorFigures errors_of(const Scenario& scenario, const Cleared& cleared, const Markups& markups) {
    std::vector<double> prices(cleared.hours.size(), std::nan(""));
    for (std::size_t i = 0; i < cleared.parts.size(); ++i) {
        const Part& part = cleared.parts[i];
        for (std::size_t k = 0; k < part.hours.size(); ++k)
            prices[part.hours[k]] =
                (part.mean_costs[k] > 0 ? markups.price_over_cost[i] : 1) * part.mean_costs[k];
    }
    return price_errors(scenario, cleared.hours, prices);
}

class PoolModel : public MarketModel {
public:
    void check(const Scenario& scenario) const override { check_ownership(scenario); }

    void evaluate(const Scenario& scenario, Result& result) override {
        const Cleared& cleared =
            cleared_.get(scenario.parameters(), [&] { return clearing_.clear(scenario); });
        const Markups markups(scenario, cleared);
        if (!markups.has_equilibrium) result.status = Status::no_equilibrium;
        const Figures figures = figures_of(scenario, cleared, markups);
        result.set(figures, headline_prefix);
        result.add(TotalRow{.status = to_text(result.status), .figures = figures});
        if (markups.has_equilibrium && !scenario.system().observed_price.empty())
            result.set(errors_of(scenario, cleared, markups), headline_prefix);
        if (result.wants<WeightRow>()) add_price_weights(scenario, cleared, markups, result);
        for (const auto& note : cleared.notes) result.note(note);
    }

private:
    /// A firm's figures, as means over the parts.
    struct FirmSums {
        std::string name;
        double capacity_share = 0;
        CostShare share;
        bool is_firm = true;
    };

    std::vector<FirmSums> firm_sums(const Scenario& scenario, const Cleared& cleared,
                                    const Markups& markups) {
        std::vector<FirmSums> sums;
        std::map<std::string, std::size_t> positions;
        FirmSums inflexible{.name = "inflexible units", .capacity_share = 1, .is_firm = false};
        for (std::size_t i = 0; i < cleared.parts.size(); ++i) {
            const Part& part = cleared.parts[i];
            const Firms& firms = clearing_.firms(scenario, cleared.hours.begin + part.hours.front());
            const auto shares = firms.cost_shares(part.totals.selection_frequency,
                                                  markups.has_equilibrium ? markups.price_over_cost[i] : 1);
            const auto add = [&](FirmSums& sum, const CostShare& share) {
                sum.share = {sum.share.weight + part.share * share.weight,
                             sum.share.cost + part.share * share.cost};
            };
            const std::vector<std::string> names = firms.names(scenario[ownership_parameter]);
            for (std::size_t n = 0; n < names.size(); ++n) {
                const auto [position, is_new] = positions.try_emplace(names[n], sums.size());
                if (is_new) sums.push_back({names[n]});
                add(sums[position->second], shares[n]);
                sums[position->second].capacity_share += part.share * firms.capacity_shares()[n];
                inflexible.capacity_share -= part.share * firms.capacity_shares()[n];
            }
            add(inflexible, shares.back());
        }
        if (inflexible.share.weight > 0) sums.push_back(inflexible);
        return sums;
    }

    void add_price_weights(const Scenario& scenario, const Cleared& cleared, const Markups& markups,
                           Result& result) {
        constexpr double most_listed = 10000;
        if (markups.equal_firms > most_listed)
            result.note("pool_price_weights lists only the first 10,000 equal firms.");
        for (const auto& [name, capacity_share, share, is_firm] : firm_sums(scenario, cleared, markups)) {
            const double copies = is_firm ? markups.equal_firms : 1;
            for (int copy = 1; copy <= std::min(copies, most_listed); ++copy) {
                result.add(WeightRow{.firm = copies > 1 ? fmt::format("{} {}", name, copy) : name,
                                     .capacity_share = capacity_share / copies,
                                     .weight = markups.if_priced(share.weight / copies),
                                     .marginal_cost = share.weight > 0
                                                          ? std::optional(share.cost / share.weight)
                                                          : std::nullopt});
            }
        }
    }

    PoolClearing clearing_;
    Reused<Cleared> cleared_{Stage::moderate};
};

}  // namespace
}  // namespace pool

ModelDefinition pool_model() {
    using namespace pool;
    using enum Feature;
    return using_large_fleet(define_model<PoolModel>(
        {.name = "pool",
         .help = "Price and reliability in a pool with elastic demand and market power (Haroonabadi and "
                 "Haghifam).",
         .parameters = {elasticity.at(Stage::moderate), shared::firms.at(Stage::cheap),
                        ownership_parameter.at(Stage::costly), given_hhi.at(Stage::cheap),
                        cleared_periods.at(Stage::costly), shared::method.at(Stage::moderate),
                        shared::samples.at(Stage::moderate), shared::seed.at(Stage::moderate)},
         .headlines = joined(
             {columns_of<Figures>(headline_prefix), late_error_columns(headline_prefix, "pool price")}),
         .leading = {"pool_price", "pool_lole_all"},
         .tables = tables_of<TotalRow, WeightRow>()},
        {.read = {capacity, costs, fuel_prices, co2, forced_outages, planned_outages, availability,
                  flexibility, observed_prices},
         .read_if = {{owners, by_owner}},
         .unaffected_by = {repair_times, backstop_capacity, observed_generation}},
        {needs({shared::samples.name, shared::seed.name}, shared::method, "monte_carlo"),
         needs({shared::firms.name}, ownership_parameter, "symmetric"),
         needs(
             {shared::firms.name},
             [](const Circumstances& known) {
                 return !known.is_set(given_hhi) || find_name(known.tables, WeightRow::heading.name);
             },
             "hhi takes its place")}));
}

}  // namespace meritsweep
