#include "models/zonal/model.hpp"

#include <algorithm>

#include "core/reused.hpp"
#include "models/scenario_load.hpp"
#include "models/zonal/average.hpp"
#include "models/zonal/results.hpp"
#include "models/zonal/spec.hpp"

namespace meritsweep {
namespace zonal {
namespace {

bool is_fitted(const Parameters& parameters) {
    return parameters.text("adjustment").starts_with("fitted");
}

ClearedMarket clear(const System& system, const Parameters& parameters) {
    ClearedMarket cleared{.market = scenario_market(system, parameters)};
    cleared.dispatch = clear_market(cleared.market, static_cast<int>(parameters.whole("iteration_limit")));
    cleared.standardised_demand = standardised_net_demand(cleared.market);
    const Timeline& timeline = chosen_load(system, parameters).timeline;
    const HourRange hours = cleared.market.hours;
    for (std::size_t hour = hours.begin; hour < hours.end; ++hour)
        cleared.clock.push_back(timeline.local(hour));
    cleared.first_day_number = timeline.local(0).day_number;
    cleared.days = timeline.days(hours);
    cleared.months = timeline.months(hours);
    for (auto* periods : {&cleared.days, &cleared.months}) {
        for (HourRange& period : *periods) period = {period.begin - hours.begin, period.end - hours.begin};
    }
    return cleared;
}

Adjustment chosen_adjustment(const ClearedMarket& cleared, const Parameters& parameters) {
    const std::string& source = parameters.text("adjustment");
    if (source == "none") return {};
    if (source == "given")
        return {parameters.number("adjustment_slope"), parameters.number("adjustment_intercept")};
    std::vector<bool> fitted_hours;
    fitted_hours.reserve(cleared.clock.size());
    for (const LocalHour& hour : cleared.clock)
        fitted_hours.push_back(source == "fitted" || hour.month % 2 == 1);
    return fit_adjustment(cleared.market, cleared.dispatch, cleared.standardised_demand, fitted_hours);
}

Valuation valuation_of(const ClearedMarket& cleared, const Parameters& parameters) {
    Valuation valuation{.adjustment = chosen_adjustment(cleared, parameters)};
    valuation.price = adjusted_prices(cleared.dispatch, cleared.standardised_demand, valuation.adjustment);
    for (const Zone& zone : cleared.market.zones) {
        valuation.in_detail.push_back(!parameters.has("detail_zones") ||
                                      std::ranges::count(parameters.list("detail_zones"), zone.name) > 0);
    }
    return valuation;
}

void add_notes(const System& system, const Parameters& parameters, const ClearedMarket& cleared,
               Result& result) {
    const Market& market = cleared.market;
    if (!chosen_load(system, parameters).sd_mw.empty()) {
        result.note("zonal clears the mean of a load profile, and leaves its variance out.");
    }
    if (market.must_run_was_cut) {
        result.note("Where must-run output exceeds what a unit has available, zonal runs what is available.");
    }
    const bool emits =
        std::ranges::any_of(market.blocks, [](const Block& block) { return block.co2_t_per_mwh != 0; });
    if (parameters.has("co2_price") && !emits) {
        result.note("co2_price changes nothing, because no unit has a co2_t_per_mwh.");
    }
    const bool has_slack = !market.stores.empty() || !market.links.empty();
    if (market.curtailment_cost == 0 && has_slack && result.headline("zonal_curtailed_mwh") > 0) {
        result.note(
            "Curtailment is free, so in hours of surplus it ties with spill and losses, and with curtailment "
            "in other zones. Prices and cost do not depend on the split.");
    }
    if (has_slack && result.headline("zonal_lost_load_mwh") > 0) {
        result.note(
            "Lost load costs the same in every zone and hour, so links and stores may spread it over those "
            "that are short. Prices and cost do not depend on the split.");
    }
    const auto goes_negative = [](const Hourly& prices) { return std::ranges::min(prices) < -1e-3; };
    if (has_slack && std::ranges::any_of(cleared.dispatch.price, goes_negative)) {
        result.note(
            "At negative prices it pays to waste energy, so links with losses may carry power both ways at "
            "once, and stores may pump while they generate or spill.");
    }
}

class ZonalModel final : public Model {
public:
    explicit ZonalModel(const System& system) : system_(system) {}

    void check(const Parameters& parameters) const override {
        check_market(system_, parameters);
        const auto is_observed = [](const auto& zone) { return !zone.observed_price.empty(); };
        if (is_fitted(parameters) && std::ranges::none_of(system_.zonal->zones, is_observed)) {
            throw ParameterError("adjustment", "adjustment is " + parameters.text("adjustment") +
                                                   ", but the system has no hourly prices to fit it to. Add "
                                                   "zone_prices to the system file.");
        }
    }

    void evaluate(const Parameters& parameters, Result& result) override {
        const ClearedMarket& cleared = cleared_.get(parameters, [&] { return clear(system_, parameters); });
        const Valuation valuation = valuation_of(cleared, parameters);
        result.set_headline("zonal_adjustment_slope", rounded(valuation.adjustment.slope));
        result.set_headline("zonal_adjustment_intercept", rounded(valuation.adjustment.intercept));

        auto observed = system_.zonal->observed_generation;
        if (!observed.empty() && cleared.market.hours.size() < system_.loads.front().timeline.hours) {
            observed.clear();
            result.note(
                "Observed generation is a total over all hours, so it is left out when hours picks some.");
        }
        report_prices(cleared, valuation, result);
        report_earnings(cleared, valuation, observed, result);
        report_hours(cleared, valuation, result);
        add_notes(system_, parameters, cleared, result);
    }

private:
    const System& system_;
    Reused<ClearedMarket> cleared_{Stage::costly};
};

}  // namespace
}  // namespace zonal

ModelDefinition zonal_model() {
    return {.spec = zonal::declaration(),
            .bind = [](const System& system) { return std::make_unique<zonal::ZonalModel>(system); }};
}

}  // namespace meritsweep
