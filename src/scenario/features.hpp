#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/table.hpp"
#include "scenario/parameters.hpp"
#include "system/system.hpp"

namespace meritsweep {

/// What a system may have, and a model may or may not follow. In the order of `all_features`.
enum class Feature {
    capacity,
    load_spread,
    weather_years,
    forecast_errors,
    costs,
    fuel_prices,
    co2,
    forced_outages,
    outage_rates,
    repair_times,
    planned_outages,
    availability,
    must_run,
    commitment,
    owners,
    flexibility,
    storage,
    inflow,
    storage_outages,
    links,
    link_losses,
    link_outages,
    lines,
    reserve,
    scarcity_curve,
    backstop_capacity,
    observed_prices,
    observed_generation,
};

struct FeatureSpec {
    std::string label;  ///< For the manual.
    /// The keys and columns by which a system has it; none if it does not.
    std::function<Texts(const System&)> keys;
    /// Those that act on it. A model takes the parameters of the features that it reads.
    std::vector<ParameterSpec> parameters;
    /// What it is a detail of. Where a model leaves that out, the user need not hear of the detail.
    std::optional<Feature> detail_of;
};

const std::vector<FeatureSpec>& all_features();

/// A model's declaration of what it makes of a system. Whatever it neither reads nor is unaffected by, it
/// leaves out: a Scenario withholds that from it, and the user is told.
struct FeatureUse {
    std::vector<Feature> read;
    std::map<Feature, Condition> read_if;
    std::vector<Feature> unaffected_by;  ///< Its results would rightly be the same without them.
    Transmission usual_transmission = Transmission::none;  ///< Its default.

    /// Null if it is not read.
    const Condition* condition(Feature feature) const;
    bool reads(Feature feature) const { return condition(feature) != nullptr; }
    bool leaves_out(Feature feature) const;
};

/// A model's `own` parameters, followed by those that change the market as it sees it.
std::vector<ParameterSpec> with_market_parameters(std::vector<ParameterSpec> own, const FeatureUse& use);

}  // namespace meritsweep
