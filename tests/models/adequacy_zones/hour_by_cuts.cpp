#include "models/adequacy_zones/hour_by_cuts.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep::test {
namespace {

using ZoneSet = std::size_t;  ///< A bit for each zone.

constexpr double longest_h = 1000;

bool holds(ZoneSet set, std::size_t zone) {
    return ((set >> zone) & 1U) != 0;
}

struct Bracket {
    double low;
    double high;
};

/// Around the least value that is enough.
template <class Test>
Bracket bisect(Bracket bracket, const Test& is_enough) {
    for (int step = 0; step < 60; ++step) {
        const double middle = (bracket.low + bracket.high) / 2;
        (is_enough(middle) ? bracket.high : bracket.low) = middle;
    }
    return bracket;
}

struct StoreInHour {
    const Storage* store;
    std::size_t number;
    double level_mwh;
    double most_out_mw;
    double most_in_mw;

    /// To be left with enough for `left_h` at full power, as nearly as it can.
    double out_mw(double left_h) const {
        return std::clamp(level_mwh - left_h * store->turbine_mw, 0.0, most_out_mw);
    }
    double in_mw(double left_h) const {
        return std::clamp((left_h * store->turbine_mw - level_mwh) / store->efficiency, 0.0, most_in_mw);
    }
};

/// A zone whose stores would draw all that they can, and the ways in which it can give up power.
struct ZoneInHour {
    double margin_mw = 0;
    std::vector<StoreInHour> stores;

    double total(double (StoreInHour::*power_mw)(double) const, double left_h) const {
        double sum = 0;
        for (const StoreInHour& store : stores) sum += (store.*power_mw)(left_h);
        return sum;
    }
    double in_mw(double left_h = longest_h) const { return total(&StoreInHour::in_mw, left_h); }
    double out_mw(double left_h = 0) const { return total(&StoreInHour::out_mw, left_h); }

    /// As the need rises from 0 to 4, it stops charging, runs its stores for itself, runs them for others,
    /// and sheds load.
    double relief_mw(double need) const {
        const auto part = [need](double stage) { return std::clamp(need - stage, 0.0, 1.0); };
        const double deficit_mw = std::max(-margin_mw, 0.0);
        const double for_itself_mw = std::min(part(1) * deficit_mw, out_mw());
        return in_mw() - in_mw(longest_h * (1 - part(0))) +
               std::max(for_itself_mw, out_mw(longest_h * (1 - part(2)))) +
               part(3) * std::max(deficit_mw - out_mw(), 0.0);
    }

    /// Sets the stores' levels, and gives the load that is shed.
    double give_up(double given_mw, std::vector<double>& level_mwh) const {
        const double net_mw = given_mw - in_mw();
        if (stores.empty()) return net_mw;
        const double left_h = bisect({0, longest_h}, [&](double h) {
                                  return (net_mw > 0 ? out_mw(h) : -in_mw(h)) <= net_mw;
                              }).high;
        for (const StoreInHour& one : stores) {
            level_mwh[one.number] = one.level_mwh + (net_mw > 0 ? -one.out_mw(left_h)
                                                                : one.in_mw(left_h) * one.store->efficiency);
        }
        return std::max(net_mw - out_mw(), 0.0);
    }
};

std::vector<ZoneInHour> zones_in_hour(const System& system, const GridState& state) {
    std::vector<ZoneInHour> zones;
    zones.reserve(state.margin_mw.size());
    for (const double margin_mw : state.margin_mw) zones.push_back({margin_mw});
    for (std::size_t i = 0; i < system.storage.size(); ++i) {
        const Storage& store = system.storage[i];
        const double filled_mwh =
            state.level_mwh[i] + (store.inflow_mwh.empty() ? 0 : store.inflow_mwh.at(state.hour));
        const double level_mwh = std::min(filled_mwh, store.energy_mwh);
        const double turbine_mw = state.store_works[i] ? store.turbine_mw : 0;
        const double pump_mw = state.store_works[i] ? store.pump_mw : 0;
        const double overflow_mw = std::min(filled_mwh - level_mwh, turbine_mw);
        zones[store.zone].margin_mw += overflow_mw;
        zones[store.zone].stores.push_back(
            {&store, i, level_mwh, std::min(turbine_mw - overflow_mw, level_mwh),
             std::min(pump_mw, (store.energy_mwh - level_mwh) / store.efficiency)});
    }
    return zones;
}

/// For every set of zones, the sum of their values.
std::vector<double> sums_over_sets(const std::vector<double>& by_zone) {
    std::vector<double> sums(ZoneSet{1} << by_zone.size());
    for (std::size_t zone = 0; zone < by_zone.size(); ++zone) {
        const ZoneSet alone = ZoneSet{1} << zone;
        for (ZoneSet others = 0; others < alone; ++others)
            sums[alone + others] = sums[others] + by_zone[zone];
    }
    return sums;
}

/// What every set of zones lacks, with its stores charging and all links into it full.
std::vector<double> lack_of_sets(const System& system, const GridState& state,
                                 const std::vector<ZoneInHour>& zones) {
    std::vector<double> own_mw(zones.size());
    std::ranges::transform(zones, own_mw.begin(),
                           [](const ZoneInHour& zone) { return zone.in_mw() - zone.margin_mw; });
    std::vector<double> lack_mw = sums_over_sets(own_mw);
    for (std::size_t link = 0; link < system.links.size(); ++link) {
        for (ZoneSet set = 0; set < lack_mw.size(); ++set) {
            if (holds(set, system.links[link].to) && !holds(set, system.links[link].from))
                lack_mw[set] -= working_mw(system, state, link);
        }
    }
    return lack_mw;
}

/// The set that is worst off gives up what it must; then the worst of the rest, and so on.
std::vector<double> relief_of_zones(const std::vector<ZoneInHour>& zones,
                                    const std::vector<double>& lack_mw) {
    std::vector<double> relief_mw(zones.size());
    ZoneSet settled = 0;
    // Gives the set that then lacks most, or `settled` if none lacks anything.
    const auto try_need = [&](double need) {
        for (std::size_t zone = 0; zone < zones.size(); ++zone) {
            if (!holds(settled, zone)) relief_mw[zone] = zones[zone].relief_mw(need);
        }
        const std::vector<double> given_mw = sums_over_sets(relief_mw);
        ZoneSet worst = settled;
        double worst_mw = 1e-11;
        for (ZoneSet set = 0; set < lack_mw.size(); ++set) {
            if ((set & settled) != settled) continue;
            const double left_mw = lack_mw[set] - lack_mw[settled] - given_mw[set - settled];
            if (left_mw <= worst_mw) continue;
            worst = set;
            worst_mw = left_mw;
        }
        return worst;
    };
    while (try_need(0) != settled) {
        const Bracket need = bisect({0, 4}, [&](double tried) { return try_need(tried) == settled; });
        const ZoneSet worst = try_need(need.low);
        try_need(need.high);
        settled = worst;
    }
    return relief_mw;
}

/// Every flow fills the links into a set of zones that gets just what it lacks.
std::vector<bool> binding_links(const System& system, const GridState& state,
                                const std::vector<double>& lack_mw, const std::vector<double>& shed_mw) {
    const std::vector<double> given_mw = sums_over_sets(shed_mw);
    std::vector<ZoneSet> tight;
    ZoneSet short_side = lack_mw.size() - 1;
    for (ZoneSet set = 0; set < lack_mw.size(); ++set) {
        if (given_mw[set] - lack_mw[set] > 1e-6) continue;
        tight.push_back(set);
        if (given_mw[set] > given_mw.back() - 1e-6) short_side &= set;
    }
    std::vector<bool> binds;
    for (std::size_t i = 0; i < system.links.size(); ++i) {
        const Link& link = system.links[i];
        const auto enters = [&](ZoneSet set) { return holds(set, link.to) && !holds(set, link.from); };
        // Parallel links are full together, so that also holds for one without capacity in this hour.
        double parallel_mw = 0;
        for (std::size_t other = 0; other < system.links.size(); ++other) {
            if (system.links[other].from == link.from && system.links[other].to == link.to)
                parallel_mw += working_mw(system, state, other);
        }
        binds.push_back(state.link_works[i] && parallel_mw > 0
                            ? holds(short_side, link.to) && std::ranges::any_of(tight, enters)
                            : enters(short_side));
    }
    return binds;
}

}  // namespace

double working_mw(const System& system, const GridState& state, std::size_t link) {
    const std::vector<double>& capacity_mw = system.links[link].capacity_mw;
    return state.link_works[link] ? capacity_mw[std::min(state.hour, capacity_mw.size() - 1)] : 0;
}

ServedHour serve_by_cuts(const System& system, const GridState& state) {
    const std::vector<ZoneInHour> zones = zones_in_hour(system, state);
    const std::vector<double> lack_mw = lack_of_sets(system, state, zones);
    ServedHour served{relief_of_zones(zones, lack_mw), state.level_mwh};
    for (std::size_t zone = 0; zone < zones.size(); ++zone) {
        double& mw = served.shed_mw[zone];
        mw = zones[zone].give_up(mw, served.level_mwh);
        if (mw < 1e-7) mw = 0;
    }
    if (system.storage.empty()) served.link_binds = binding_links(system, state, lack_mw, served.shed_mw);
    return served;
}

}  // namespace meritsweep::test
