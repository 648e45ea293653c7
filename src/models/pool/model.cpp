#include "models/pool/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/reused.hpp"
#include "models/ownership.hpp"
#include "models/pool/periods.hpp"
#include "models/pool/spec.hpp"
#include "models/scenario_load.hpp"
#include "models/scenario_units.hpp"

namespace meritsweep::pool {
namespace {

std::vector<double> period_loads(const System& system, const Parameters& parameters) {
    ScenarioLoad load = scenario_load(system, parameters);
    if (parameters.text("periods") == "hourly") return std::move(load.net_mw);
    std::vector<double> peaks;
    for (const HourRange day : load.source->timeline.days(load.hours)) {
        peaks.push_back(
            std::ranges::max(std::span(load.net_mw).subspan(day.begin - load.hours.begin, day.size())));
    }
    return peaks;
}

/// 1 / (1 - L) of equation 6. There is none from L = 1, which rounding must not turn into a huge price.
std::optional<double> price_over_cost(double lerner) {
    if (lerner >= 1 - 1e-12) return std::nullopt;
    return 1 / (1 - lerner);
}

std::optional<double> product(std::optional<double> first, std::optional<double> second) {
    if (!first || !second) return std::nullopt;
    return *first * *second;
}

class PoolModel : public Model {
public:
    explicit PoolModel(const System& system) : system_(system) {
        const auto any_unit = [&](const auto& test) { return std::ranges::any_of(system.units, test); };
        if (any_unit([](const Unit& unit) { return !unit.planned_outages.empty(); })) {
            left_out_.emplace_back("pool leaves out planned outages; adequacy includes them.");
        }
        if (any_unit([](const Unit& unit) { return !unit.fuel.empty(); })) {
            left_out_.emplace_back("pool takes each unit's mean cost, not the fuel price of each period.");
        }
        if (any_unit([](const Unit& unit) { return unit.must_run_mw > 0; })) {
            left_out_.emplace_back("pool leaves out must-run output: units are selected by cost alone.");
        }
        if (!system.storage.empty()) left_out_.emplace_back("pool leaves out storage.");
    }

    void check(const Parameters& parameters) const override {
        check_unit_parameters(system_, parameters);
        check_load_parameters(system_, parameters);
        check_ownership(system_, parameters);
    }

    void evaluate(const Parameters& parameters, Result& result) override {
        const Cleared& cleared = cleared_.get(parameters, [&] { return clear(parameters); });
        const PeriodTotals& totals = cleared.totals;
        const double equal_firms =
            parameters.text("ownership") == "symmetric" ? parameters.number("firms") : 1;
        const double hhi = parameters.has("hhi") ? parameters.number("hhi") : cleared.hhi / equal_firms;
        const double lerner = hhi / parameters.number("elasticity");
        const auto markup = price_over_cost(lerner);
        if (!markup) result.status = Status::no_equilibrium;

        const std::array<std::pair<std::string_view, std::optional<double>>, 8> figures{
            {{"pool_hhi", hhi},
             {"pool_lerner", lerner},
             {"pool_price", product(markup, totals.mean_cost.value)},
             {"pool_lole_selected", totals.lole_selected.value},
             {"pool_lole_all", totals.lole_all.value},
             {"pool_price_se", product(markup, totals.mean_cost.standard_error)},
             {"pool_lole_selected_se", totals.lole_selected.standard_error},
             {"pool_lole_all_se", totals.lole_all.standard_error}}};
        std::array<Cell, figures.size() + 1> row{to_text(result.status)};
        for (std::size_t i = 0; i < figures.size(); ++i) {
            result.set_headline(figures[i].first, figures[i].second);
            row[i + 1] = figures[i].second;
        }
        if (Table* table = result.table("pool")) table->add(row);
        if (result.table("pool_price_weights") != nullptr) {
            add_price_weights(parameters, totals, markup, equal_firms, result);
        }
        for (const auto& note : cleared.notes) result.note(note);
    }

private:
    /// All that `firms` and `hhi` leave alone.
    struct Cleared {
        PeriodTotals totals;
        double hhi = 0;
        std::vector<std::string> notes;
    };

    const OfferCurve& offers(const Parameters& parameters) {
        return offers_.get(parameters, [&] { return OfferCurve(scenario_units(system_, parameters)); });
    }

    const Firms& firms(const Parameters& parameters) {
        const OfferCurve& curve = offers(parameters);
        return firms_.get(parameters, [&] { return Firms(curve, parameters.text("ownership")); });
    }

    Cleared clear(const Parameters& parameters) {
        const Market market{offers(parameters), firms(parameters),
                            loads_.get(parameters, [&] { return period_loads(system_, parameters); }),
                            parameters.number("elasticity")};
        Cleared cleared{.hhi = market.firms.hhi(), .notes = left_out_};
        if (std::ranges::max(market.loads_mw) > market.offers.capacity_mw() + tie_tolerance_mw) {
            cleared.notes.emplace_back(
                "Some load exceeds the whole fleet. The pool clears at most the fleet's capacity, and its "
                "LOLE does not count the rest as lost; that of adequacy does.");
        }
        if (parameters.text("method") == "monte_carlo") {
            const Random random(static_cast<std::uint64_t>(parameters.whole("seed")));
            cleared.totals = simulated_totals(market, parameters.whole("samples"), random.of("pool"));
            return cleared;
        }
        const OutageRisk& risk = risk_.get(parameters, [&] { return OutageRisk(market.offers); });
        if (!risk.step().exact) {
            cleared.notes.push_back(
                fmt::format("pool holds capacities in mean-preserving steps of {:.3g} MW.", risk.step().mw));
        }
        cleared.totals = exact_totals(market, risk);
        return cleared;
    }

    void add_price_weights(const Parameters& parameters, const PeriodTotals& totals,
                           std::optional<double> markup, double equal_firms, Result& result) {
        constexpr double most_listed = 10000;
        if (equal_firms > most_listed)
            result.note("pool_price_weights lists only the first 10,000 equal firms.");
        const Firms& owners = firms(parameters);
        const auto shares = owners.cost_shares(totals.selection_frequency);
        const auto add = [&](const std::string& name, double capacity_share, const CostShare& share,
                             double parts) {
            result.table("pool_price_weights")
                ->add({name, capacity_share / parts, product(markup, share.weight / parts),
                       share.weight > 0 ? Cell(share.cost / share.weight) : Cell()});
        };
        double inflexible_share = 1;
        for (std::size_t n = 0; n < owners.names().size(); ++n) {
            for (int part = 1; part <= std::min(equal_firms, most_listed); ++part) {
                add(equal_firms > 1 ? fmt::format("{} {}", owners.names()[n], part) : owners.names()[n],
                    owners.capacity_shares()[n], shares[n], equal_firms);
            }
            inflexible_share -= owners.capacity_shares()[n];
        }
        if (shares.back().weight > 0) add("inflexible units", inflexible_share, shares.back(), 1);
    }

    const System& system_;
    std::vector<std::string> left_out_;
    Reused<OfferCurve> offers_{Stage::system};
    Reused<OutageRisk> risk_{Stage::system};
    Reused<std::vector<double>> loads_{Stage::costly};
    Reused<Firms> firms_{Stage::costly};
    Reused<Cleared> cleared_{Stage::moderate};
};

}  // namespace
}  // namespace meritsweep::pool

namespace meritsweep {

ModelDefinition pool_model() {
    return {pool::spec(), [](const System& system) { return std::make_unique<pool::PoolModel>(system); }};
}

}  // namespace meritsweep
