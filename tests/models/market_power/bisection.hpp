#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/parameter.hpp"
#include "system/system.hpp"

namespace meritsweep::test {

/// A system with the owners A, B and C and some units of none, and how they bid. All is drawn from the seed.
struct Oligopoly {
    explicit Oligopoly(std::uint64_t seed);

    System system;
    std::vector<Setting> settings;
    double demand_slope = 0;
    double forward_share = 0;
    std::optional<double> reference_price;
    std::map<std::string, double> forward_mw;  ///< Of the strategic firms.
};

/// One hour of one state of the fleet, straight from the definition. It shares no code with the model.
struct Equilibrium {
    Equilibrium(const Oligopoly& market, std::size_t hour, const std::vector<double>& available_mw,
                bool is_competitive = false);

    double price = 0;
    double served_mw = 0;
    double lost_mw = 0;
    double welfare = 0;
    bool is_surplus = false;
    std::vector<double> must_run_mw;  ///< By unit, as are the next two.
    std::vector<double> output_mw;
    std::vector<double> cost_per_mwh;
    std::map<std::string, double> energy_mwh;  ///< By owner, as is the next.
    std::map<std::string, double> profit;
};

/// The wind and sun of an hour.
double renewable_mw(const System& system, std::size_t hour);

}  // namespace meritsweep::test
