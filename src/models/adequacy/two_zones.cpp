#include "models/adequacy/two_zones.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "models/adequacy/import_states.hpp"
#include "models/adequacy/step_note.hpp"
#include "models/adequacy/zone_capacity.hpp"

namespace meritsweep::adequacy {
namespace {

using PairOfMw = std::array<double, 2>;
using PairOfCapacities = std::array<const ZoneCapacity*, 2>;

/// A zone and its neighbour, under known loads.
struct HelpedZone {
    const ZoneCapacity& own;
    double load_mw;
    const ZoneCapacity& neighbour;
    double neighbour_load_mw;

    /// The part of the zone's shortfall in which the neighbour could fill links of this capacity.
    Unmet behind_full_links(double links_mw) const {
        Unmet unmet;
        add_weighted(unmet, neighbour.at_least(neighbour.levels_below(neighbour_load_mw + links_mw)),
                     own.unmet(load_mw - links_mw));
        return unmet;
    }

    /// The part in which the neighbour is not short. `links` rise, so each adds to the sum of the one before.
    Unmet despite_help(std::span<const CapacityState> links) const {
        Unmet unmet;
        Unmet with_room;
        std::size_t level = neighbour.levels_below(neighbour_load_mw);
        for (const auto& [links_mw, probability] : links) {
            const std::size_t filling = neighbour.levels_below(neighbour_load_mw + links_mw);
            add_weighted(with_room, 1,
                         own.unmet_beside(neighbour, level, filling, load_mw + neighbour_load_mw));
            level = filling;
            add_weighted(unmet, probability, with_room);
            add_weighted(unmet, probability, behind_full_links(links_mw));
        }
        return unmet;
    }
};

/// One state of the added unit, which is as good as a lower load in both zones.
struct AddedState {
    PairOfMw mw{};
    double probability = 1;
};

std::vector<AddedState> added_states(const std::vector<Unit>& parts, std::size_t hour) {
    std::vector<AddedState> joint(1);
    for (const Unit& part : parts) {
        const std::vector<CapacityState> states = part.states_at(hour);
        joint.resize(states.size());
        for (std::size_t i = 0; i < states.size(); ++i) {
            if (!part.is_planned_out(hour)) joint[i].mw.at(part.zone) += states[i].capacity_mw;
            joint[i].probability = states[i].probability;
        }
    }
    std::erase_if(joint, [](const AddedState& state) { return state.probability == 0; });
    return joint;
}

/// Collects the risks, from hours in any order.
class TwoZoneSums {
public:
    TwoZoneSums(const std::array<std::vector<LoadYear>, 2>& years, std::span<const double> extra_load_mw,
                const std::vector<Link>& links, const std::vector<Unit>& added_parts)
        : years_(years),
          extra_load_mw_(extra_load_mw),
          added_parts_(added_parts),
          imports_{ImportStates(links, 0), ImportStates(links, 1)} {
        for (const LoadYear& year : years[0]) risks_.whole.emplace_back(year.net_mw.size());
        risks_.zones.fill(risks_.whole);
        risks_.links.resize(links.size());
    }

    void add_hour(std::size_t i, PairOfCapacities capacities) {
        const std::size_t hour = years_[0].front().first_hour + i;
        for (ImportStates& imports : imports_) imports.set_hour(hour);
        for (const AddedState& added : added_states(added_parts_, hour)) {
            for (std::size_t y = 0; y < risks_.whole.size(); ++y) {
                if (i < risks_.whole[y].size()) add_state(y, i, capacities, added);
            }
        }
    }

    TwoZoneRisks take() { return std::move(risks_); }

private:
    /// Either both zones lack capacity and neither helps, or one of them is short and the other is not. These
    /// cases exclude each other, so nothing is subtracted.
    void add_state(std::size_t y, std::size_t i, PairOfCapacities capacities, const AddedState& added) {
        PairOfMw load_mw{};
        std::array<Unmet, 2> alone;
        for (std::size_t z = 0; z < 2; ++z) {
            load_mw[z] = years_[z][y].net_mw[i] + extra_load_mw_[z] - added.mw[z];
            alone[z] = capacities[z]->unmet(load_mw[z]);
        }
        HourRisk& whole = risks_.whole[y][i];
        whole.lolp += added.probability * alone[0].probability * alone[1].probability;
        for (std::size_t z = 0; z < 2; ++z) {
            if (alone[z].probability == 0) continue;
            const HelpedZone zone{*capacities[z], load_mw[z], *capacities[1 - z], load_mw[1 - z]};
            Unmet unmet = zone.despite_help(imports_[z].states());
            whole.lolp += added.probability * unmet.probability;
            add_weighted(unmet, alone[1 - z].probability, alone[z]);
            whole.unserved_mw += added.probability * unmet.expected_mw;
            risks_.zones[z][y][i].lolp += added.probability * unmet.probability;
            risks_.zones[z][y][i].unserved_mw += added.probability * unmet.expected_mw;
            for (const ImportStates::Line& line : imports_[z].lines())
                add_line(line, zone, added.probability * years_[z][y].probability);
        }
    }

    void add_line(const ImportStates::Line& line, const HelpedZone& zone, double weight) {
        double if_working = 0;
        double if_out = 0;
        for (const auto& [others_mw, probability] : line.others) {
            if_working += probability * zone.behind_full_links(others_mw + line.capacity_mw).probability;
            if_out += probability * zone.behind_full_links(others_mw).probability;
        }
        for (const std::size_t row : line.rows) {
            risks_.links[row].full_h += weight * (1 - line.outage_rate) * if_working;
            risks_.links[row].out_h += weight * line.outage_rate * if_out;
        }
    }

    const std::array<std::vector<LoadYear>, 2>& years_;
    std::span<const double> extra_load_mw_;
    const std::vector<Unit>& added_parts_;
    std::array<ImportStates, 2> imports_;
    TwoZoneRisks risks_;
};

/// Gives each hour the tables of both zones, though their periods differ and not all tables fit in memory.
/// Those of the zone with fewer periods are held, as many at a time as fit, while the other's pass by.
class TablePairs {
public:
    TablePairs(std::array<const FleetRisk*, 2> fleets, TwoZoneSums& sums)
        : held_zone_(fleets[0]->periods().size() <= fleets[1]->periods().size() ? 0 : 1),
          held_fleet_(*fleets[held_zone_]),
          passing_fleet_(*fleets[1 - held_zone_]),
          sums_(sums) {
        for (std::size_t period = 0; period < passing_fleet_.periods().size(); ++period) {
            for (const std::size_t i : passing_fleet_.periods()[period]) {
                passing_period_.resize(std::max(passing_period_.size(), i + 1));
                passing_period_[i] = period;
            }
        }
    }

    void add_every_hour() {
        constexpr std::size_t most_levels = 2'500'000;  // 100 MB.
        std::vector<std::size_t> periods(held_fleet_.periods().size());
        std::iota(periods.begin(), periods.end(), 0);
        std::size_t levels = 0;
        held_fleet_.for_each_table(
            periods, [&](std::size_t period, const CapacityTable& table, auto& /*sums*/) {
                for (const std::size_t i : held_fleet_.periods()[period])
                    waiting_[passing_period_[i]].push_back({i, held_.size()});
                held_.emplace_back().assign(table, std::isfinite(held_fleet_.reach_mw()));
                levels += held_.back().levels();
                if (levels < most_levels) return;
                add_waiting_hours();
                levels = 0;
            });
        add_waiting_hours();
    }

private:
    struct WaitingHour {
        std::size_t hour;
        std::size_t held;
    };

    void add_waiting_hours() {
        std::vector<std::size_t> periods;
        periods.reserve(waiting_.size());
        for (const auto& [period, hours] : waiting_) periods.push_back(period);
        ZoneCapacity passing;
        passing_fleet_.for_each_table(periods,
                                      [&](std::size_t period, const CapacityTable& table, auto& /*sums*/) {
                                          passing.assign(table, std::isfinite(passing_fleet_.reach_mw()));
                                          for (const WaitingHour& waiting : waiting_[period]) {
                                              PairOfCapacities capacities{&passing, &passing};
                                              capacities[held_zone_] = &held_[waiting.held];
                                              sums_.add_hour(waiting.hour, capacities);
                                          }
                                      });
        waiting_.clear();
        held_.clear();
    }

    std::size_t held_zone_;
    const FleetRisk& held_fleet_;
    const FleetRisk& passing_fleet_;
    TwoZoneSums& sums_;
    std::vector<std::size_t> passing_period_;  ///< By hour.
    std::vector<ZoneCapacity> held_;
    std::map<std::size_t, std::vector<WaitingHour>> waiting_;  ///< By the passing zone's period.
};

}  // namespace

TwoZones::TwoZones(const Resources& resources)
    : resources_(&resources), years_{resources.years_of(0), resources.years_of(1)} {
    for (const Unit& unit : resources.units)
        (unit.is_added ? added_parts_ : units_.at(unit.zone)).push_back(unit);
}

TwoZoneRisks TwoZones::in_every_hour(std::span<const double> extra_load_mw) {
    return risks_of(fleets_for(extra_load_mw), extra_load_mw);
}

std::string TwoZones::step_note(const TwoZoneRisks& risks) {
    const PairOfMw no_load{};
    const auto [first, second] = fleets_for(no_load);
    const double step_mw = std::max(first->rough_step_mw(), second->rough_step_mw());
    if (step_mw == 0) return "";
    const FleetRisk first_coarser = first->coarser();
    const FleetRisk second_coarser = second->coarser();
    return rough_step_note(step_mw, resources_->years, risks.whole,
                           risks_of({&first_coarser, &second_coarser}, no_load).whole);
}

std::array<const FleetRisk*, 2> TwoZones::fleets_for(std::span<const double> extra_load_mw) {
    // A zone may have to serve both loads.
    double joint_mw = 0;
    for (std::size_t z = 0; z < 2; ++z)
        joint_mw += std::max(highest_load_mw(years_[z]) + extra_load_mw[z], 0.0);
    std::array<const FleetRisk*, 2> fleets{};
    for (std::size_t z = 0; z < 2; ++z) {
        std::optional<FleetRisk>& fleet = fleets_[z];
        const double reach_mw = reach_for(units_[z], joint_mw);
        fleets[z] = fleet && fleet->reach_mw() == reach_mw
                        ? &*fleet
                        : &fleet.emplace(units_[z], resources_->hours, false, reach_mw);
    }
    return fleets;
}

TwoZoneRisks TwoZones::risks_of(std::array<const FleetRisk*, 2> fleets,
                                std::span<const double> extra_load_mw) const {
    TwoZoneSums sums(years_, extra_load_mw, resources_->links, added_parts_);
    TablePairs(fleets, sums).add_every_hour();
    return sums.take();
}

}  // namespace meritsweep::adequacy
