#include "run/size_warnings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/names.hpp"
#include "numerics/statistics.hpp"
#include "scenario/merit_order.hpp"
#include "scenario/parameters.hpp"

namespace meritsweep {
namespace {

std::string size_text(double value) {
    return value >= 1e4 && value < 1e15 ? with_commas(static_cast<std::uint64_t>(std::round(value)))
                                        : fmt::format("{:.4g}", value);
}

/// Whether it is a number that people write for no limit or no value: 10,000 or 9,999, and so on.
bool is_token(double value) {
    const double power = std::pow(10.0, std::round(std::log10(std::max(value, 1.0))));
    return power >= 1000 && (value == power || value == power - 1);
}

class SizeChecks {
public:
    SizeChecks(const System& system, const Study& study) : system_(system), study_(study) {
        for (const Load& load : system.loads) peak_mw_ = std::max(peak_mw_, std::ranges::max(load.mean_mw));
        for (const WeatherYear& year : system.weather_years)
            peak_mw_ = std::max(peak_mw_, year.load ? std::ranges::max(year.load->mean_mw) : 0);
        check_loads();
        if (peak_mw_ > 0 && !rescales(market::load_scale)) {
            if (!rescales(market::capacity_scale)) check_capacity();
            if (!rescales(market::storage_scale)) check_store_power();
            check_renewables(system.plants);
            for (const WeatherYear& year : system.weather_years) check_renewables(year.plants);
            check_grid();
        }
        check_percentages();
        check_gaps(system.plants);
        for (const WeatherYear& year : system.weather_years) check_gaps(year.plants);
        check_units();
        check_availability();
        if (!rescales(market::cost_scale) && !rescales(market::fuel_price_scale)) check_costs();
        check_stores();
    }

    std::vector<std::string> sentences() && { return std::move(sentences_); }

private:
    template <class... Parts>
    void warn(fmt::format_string<Parts...> text, Parts&&... parts) {
        add_name(sentences_, fmt::format(text, std::forward<Parts>(parts)...));
    }

    /// Whether the study gives a scale that is large enough to be a change of units.
    bool rescales(const ParameterSpec& scale) const {
        const auto is_far = [](const Value& value) {
            return is_empty(value) || std::get<double>(value) >= 10 ||
                   (std::get<double>(value) > 0 && std::get<double>(value) <= 0.01);
        };
        return std::ranges::any_of(study_.models, [&](const ModelSpec& model) {
            return std::ranges::any_of(given_values(study_, model, scale.name), is_far);
        });
    }

    bool gives(const ParameterSpec& parameter) const {
        return std::ranges::any_of(study_.models, [&](const ModelSpec& model) {
            return !given_values(study_, model, parameter.name).empty();
        });
    }

    /// The values that the study gives a parameter, but for those that it draws.
    std::vector<double> listed(const std::string& name) const {
        std::vector<double> numbers;
        for (const ModelSpec& model : study_.models) {
            for (const Value& value : given_values(study_, model, name)) {
                if (!is_empty(value)) numbers.push_back(std::get<double>(value));
            }
        }
        return numbers;
    }

    bool dwarfs_load(double mw) const { return peak_mw_ > 0 && mw > 100 * peak_mw_; }

    /// Too large even for a size in kW.
    bool is_boundless(double mw) const { return dwarfs_load(mw) && mw >= std::min(1e9, 1e4 * peak_mw_); }

    /// Whether its capacity means "no limit", as for imports or lost load.
    bool is_placeholder(const Unit& unit) const {
        return is_boundless(unit.capacity_mw) || (unit.capacity_mw > 2 * peak_mw_ &&
                                                  is_token(unit.capacity_mw) && unit.full_probability() == 1);
    }

    /// Of the units that are no placeholders: all, or those of one technology.
    double fleet_mw(const std::string& technology = "") const {
        double sum_mw = 0;
        for (const Unit& unit : system_.units) {
            if (!is_placeholder(unit) && (technology.empty() || unit.technology == technology))
                sum_mw += unit.capacity_mw;
        }
        return sum_mw;
    }

    /// The most that the plants, the stores and the least of the added capacity leave to the units.
    double uncovered_mw() const {
        std::vector<double> rest_mw = system_.loads.front().mean_mw;
        for (const Plant& plant : system_.plants) {
            for (std::size_t i = 0; i < std::min(rest_mw.size(), plant.forecast_mw.size()); ++i)
                rest_mw[i] -= plant.forecast_mw[i];
        }
        double most_mw = std::ranges::max(rest_mw);
        for (const Storage& store : system_.storage) most_mw -= store.turbine_mw;
        for (const auto* added :
             {&market::added_firm_mw, &market::added_unit_mw, &market::added_battery_mw}) {
            if (const auto values = listed(added->name); !values.empty()) most_mw -= std::ranges::min(values);
        }
        return most_mw;
    }

    void check_loads() {
        for (const Load& load : system_.loads) {
            const double mean_mw = mean_of(load.mean_mw).value_or(0);
            if (mean_mw > 0 && mean_of(load.sd_mw).value_or(0) > mean_mw)
                warn("the load's sd_mw is larger than its mean, {} MW. Is it a variance?",
                     size_text(mean_mw));
            for (const std::size_t per_hour : {2, 4, 6, 12}) {
                const std::size_t hours = load.timeline.hours;
                if (!load.timeline.start_utc_s && (hours == per_hour * 8760 || hours == per_hour * 8784) &&
                    mean_mw > 0)
                    warn(
                        "the load has {} rows and no times, so each is taken as an hour. If they are one "
                        "year in steps of {} minutes, give step_minutes; if not, give start.",
                        with_commas(hours), 60 / per_hour);
            }
        }
    }

    bool fleet_seems_in_gw() const {
        const double own_mw = fleet_mw();
        if (own_mw == 0 || own_mw >= peak_mw_ / 100 || uncovered_mw() < 10 * own_mw) return false;
        // Beside another supply a tiny fleet may be meant, unless in GW it would be of the load's size.
        const bool has_other_supply = gives(market::added_firm_mw) || gives(market::added_unit_mw) ||
                                      own_mw < total_capacity_mw(system_.units);
        return !has_other_supply || 1000 * own_mw > peak_mw_ / 2;
    }

    bool fleet_seems_in_kw() const {
        const std::size_t all = system_.units.size();
        const auto is_huge = [&](const Unit& unit) { return dwarfs_load(unit.capacity_mw); };
        double ordinary_mw = 0;
        for (const Unit& unit : system_.units) ordinary_mw += is_huge(unit) ? 0 : unit.capacity_mw;
        return dwarfs_load(ordinary_mw) ||
               2 * count_units([&](const Unit& unit) { return is_huge(unit) && !is_placeholder(unit); }) >
                   all ||
               (count_units(is_huge) == all &&
                count_units([](const Unit& unit) { return is_token(unit.capacity_mw); }) < all);
    }

    void check_capacity() {
        // One that never fails may stand for imports, and a small town's supply may well dwarf its load.
        const auto outlier = std::ranges::find_if(system_.units, [&](const Unit& unit) {
            return dwarfs_load(unit.capacity_mw) && unit.capacity_mw > 1e4 && !is_placeholder(unit) &&
                   unit.full_probability() < 1;
        });
        if (fleet_seems_in_gw()) {
            warn(
                "the units have {} MW in all{}, but the load reaches {} MW. Are the capacities in GW, or is "
                "the load in kW?",
                size_text(fleet_mw()),
                fleet_mw() < total_capacity_mw(system_.units) ? " beside placeholders" : "",
                size_text(peak_mw_));
        } else if (fleet_seems_in_kw()) {
            warn(
                "the units have {} MW in all, but the load reaches only {} MW. Are the capacities in kW, or "
                "is the load in GW or a share of its peak?",
                size_text(total_capacity_mw(system_.units)), size_text(peak_mw_));
        } else if (outlier != system_.units.end()) {
            warn("{} has {} MW, but the load reaches only {} MW. Is its capacity in kW?", outlier->name,
                 size_text(outlier->capacity_mw), size_text(peak_mw_));
        } else if (count_units([&](const Unit& unit) { return dwarfs_load(unit.capacity_mw); }) > 0 &&
                   std::ranges::any_of(study_.models, [](const ModelSpec& model) {
                       return find_parameter(model.parameters, "ownership") != nullptr;
                   })) {
            const Unit& largest = *std::ranges::max_element(system_.units, {}, &Unit::capacity_mw);
            warn(
                "{} has {} MW, over 100 times the peak load. Markups and the HHI count all of that as a "
                "firm's capacity. If it stands for imports or lost load, use backstop in its place.",
                largest.name, size_text(largest.capacity_mw));
        }
    }

    /// A scale that takes `own_mw` from about the size of `other_mw` to far beyond it mends no size.
    void check_percentage(const std::string& scale, double own_mw, double other_mw, const char* other) {
        const std::vector<double> values = listed(scale);
        const double most = values.empty() ? 0 : std::ranges::max(values);
        if (most >= 20 && other_mw > 0 && own_mw > other_mw / 50 && own_mw * most > 10 * other_mw)
            warn("{} is {}, which makes {} MW, against {} of {} MW. Is it a percentage? {}% is {}.", scale,
                 size_text(most), size_text(own_mw * most), other, size_text(other_mw), size_text(most),
                 size_text(most / 100));
    }

    void check_percentages() {
        const auto most_mw = [&](PlantKind kind) {
            const std::vector<double> total_mw = total_output_mw(system_.plants, kind);
            return total_mw.empty() ? 0 : std::ranges::max(total_mw);
        };
        if (!rescales(market::capacity_scale) && fleet_mw() > peak_mw_ / 3) {
            double supply_mw = fleet_mw();
            for (const auto* added : {&market::added_firm_mw, &market::added_unit_mw}) {
                if (const auto values = listed(added->name); !values.empty())
                    supply_mw += std::ranges::max(values);
            }
            check_percentage(market::load_scale.name, peak_mw_, supply_mw, "a fleet");
        }
        if (rescales(market::load_scale)) return;
        check_percentage(market::capacity_scale.name, fleet_mw(), peak_mw_, "a load");
        for (const std::string& technology : names_among(system_.units, &Unit::technology))
            check_percentage(market::capacity_scale.name + "." + technology, fleet_mw(technology), peak_mw_,
                             "a load");
        check_percentage(market::wind_scale.name, most_mw(PlantKind::wind), peak_mw_, "a load");
        check_percentage(market::solar_scale.name, most_mw(PlantKind::solar), peak_mw_, "a load");
    }

    /// A plant at rest draws a little power, and `other` may be net of exports or pumping.
    void check_gaps(const std::vector<Plant>& plants) {
        for (const Plant& plant : plants) {
            const auto [least_mw, most_mw] = std::ranges::minmax(plant.forecast_mw);
            const bool draws_more_than_it_makes = most_mw > 0 && -least_mw > most_mw;
            if (plant.kind == PlantKind::other ? draws_more_than_it_makes && is_token(-least_mw)
                                               : draws_more_than_it_makes || is_token(-least_mw))
                warn(
                    "the {} series falls to -{} MW, which counts as load. Is that a mark for a missing "
                    "value?",
                    names_of_kind(plant.kind).key, size_text(-least_mw));
        }
    }

    void check_renewables(const std::vector<Plant>& plants) {
        for (const auto& [kind, key, technology] : plant_kinds) {
            if ((kind == PlantKind::wind && (rescales(market::wind_scale) || gives(market::added_wind_mw))) ||
                (kind == PlantKind::solar &&
                 (rescales(market::solar_scale) || gives(market::added_solar_mw))))
                continue;
            const std::vector<double> total_mw = total_output_mw(plants, kind);
            if (total_mw.empty()) continue;
            double largest_mw = 0;
            for (const Plant& plant : plants)
                largest_mw =
                    std::max(largest_mw, plant.kind == kind ? std::ranges::max(plant.forecast_mw) : 0);
            const double most_mw = std::ranges::max(total_mw);
            if (largest_mw > 0 && largest_mw <= 1.05 && peak_mw_ >= 20) {
                warn(
                    "the {} series never exceeds {} MW, against a load of {} MW. Is it a capacity factor? "
                    "Then give the installed MW as its scale.",
                    key, size_text(largest_mw), size_text(peak_mw_));
            } else if (most_mw > 0 && most_mw < peak_mw_ / 1000 && kind != PlantKind::other) {
                warn(
                    "the {} series never exceeds {} MW, against a load of {} MW. Is it in GW, or a "
                    "percentage?",
                    key, size_text(most_mw), size_text(peak_mw_));
            } else if (most_mw > 30 * peak_mw_) {
                warn("the {} series reaches {} MW, against a load of {} MW. Is it in kW?", key,
                     size_text(most_mw), size_text(peak_mw_));
            }
        }
    }

    void check_grid() {
        double link_mw = 0;
        for (const Link& link : system_.links) {
            link_mw = std::max(link_mw, std::ranges::max(link.capacity_mw));
            if (link.loss > 0.5)
                warn("the link {} loses {:.3g}% of what it carries. Is its loss an efficiency?", link.name,
                     100 * link.loss);
        }
        for (const Line& line : system_.lines) link_mw = std::max(link_mw, line.capacity_mw);
        if (link_mw > 0 && link_mw < peak_mw_ / 1000 && !rescales(market::link_scale))
            warn("no link or line carries more than {} MW, against a load of {} MW. Are they in GW?",
                 size_text(link_mw), size_text(peak_mw_));
        if (!system_.scarcity_curve.empty() && system_.scarcity_curve.front().reserve_mw > 2 * peak_mw_)
            warn("the scarcity curve starts at a reserve of {} MW, against a load of {} MW. Is it in kW?",
                 size_text(system_.scarcity_curve.front().reserve_mw), size_text(peak_mw_));
    }

    template <class Test>
    std::size_t count_units(const Test& test) const {
        return static_cast<std::size_t>(std::ranges::count_if(system_.units, test));
    }

    void check_units() {
        const auto warn_of_first = [&](double Unit::*value, double most, const char* column,
                                       const char* question) {
            const auto unit =
                std::ranges::find_if(system_.units, [&](const Unit& one) { return one.*value > most; });
            if (unit != system_.units.end())
                warn("{} has {} {}. {}", unit->name, column, size_text((*unit).*value), question);
        };
        warn_of_first(&Unit::heat_rate, 500, "a heat_rate of",
                      "Is that in Btu/kWh or kJ/kWh? It is the fuel for one MWh, so 7,000 Btu/kWh is 7.");

        warn_of_first(&Unit::mttr_h, 20000, "an mttr_h of",
                      "That is over two years. Is it in minutes, or a time to failure?");
        if (system_.units.size() > 1 &&
            2 * count_units([](const Unit& unit) { return unit.outage_rate > 0.5; }) > system_.units.size())
            warn("most units have a forced_outage_rate above 0.5. Is it their availability?");
        if (system_.co2_price && std::ranges::max(*system_.co2_price) > 0 &&
            count_units([](const Unit& unit) { return unit.co2_t_per_mwh != 0; }) == 0)
            warn("co2_price changes nothing, because no unit has a co2_t_per_mwh.");
    }

    void check_availability() {
        double low_mw = 0;
        double available_mw = 0;
        for (const Unit& unit : system_.units) {
            if (is_placeholder(unit)) continue;
            const auto [least, most] = unit.availability ? std::ranges::minmax(*unit.availability)
                                                         : std::ranges::minmax_result<double>{1, 1};
            // The sun's share is low all through a winter's day too, but it is 0 at night.
            if (least > 0 && most <= 0.25) low_mw += unit.capacity_mw;
            available_mw += most * unit.capacity_mw;
        }
        if (2 * low_mw > fleet_mw() && available_mw < uncovered_mw())
            warn(
                "most of the capacity has an availability of 0.25 or less in every hour. Is it the share "
                "that is out?");
    }

    void check_costs() {
        const bool reads_costs = std::ranges::any_of(study_.models, [](const ModelSpec& model) {
            return find_parameter(model.parameters, market::fuel_price.name + ".x") != nullptr;
        });
        if (!reads_costs ||
            std::ranges::any_of(system_.fuels, [](const Fuel& fuel) { return !fuel.price; }) ||
            count_units([](const Unit& unit) { return unit.operation && unit.operation->has_curve; }) > 0)
            return;
        double dearest = 0;
        double dearest_of_all = 0;
        std::size_t priced = 0;
        std::size_t above_backstop = 0;
        const bool has_fleet = fleet_mw() > 0;
        const std::vector<Period> periods = alike_hours(system_.units, {0, system_.timeline().hours});
        for (const Unit& unit : system_.units) {
            Average cost;
            for (const Period& period : periods)
                cost.add(unit.cost_at(period.front()), static_cast<double>(period.size()));
            dearest_of_all = std::max(dearest_of_all, std::abs(cost.mean().value_or(0)));
            // Lost load says nothing of the units' costs, but imports at a usual price for a MWh do.
            if (const double price = cost.mean().value_or(0);
                has_fleet && is_placeholder(unit) && (price < 10 || price >= 500))
                continue;
            ++priced;
            dearest = std::max(dearest, std::abs(cost.mean().value_or(0)));
            above_backstop += cost.mean().value_or(0) > system_.backstop.price ? 1 : 0;
        }
        if (dearest > 0 && dearest < 1 && system_.backstop.price >= 100)
            warn("no unit costs more than {} per MWh, against a backstop price of {}. Are the costs per kWh?",
                 size_text(dearest), size_text(system_.backstop.price));
        if (2 * above_backstop > priced)
            warn(
                "most units cost more than the backstop, {} per MWh. Is backstop.price per kWh, or in "
                "another currency?",
                size_text(system_.backstop.price));
        const double observed = std::abs(mean_of(system_.observed_price).value_or(0));
        if (observed > 0 && dearest > 0 && (observed > 100 * dearest_of_all || observed < dearest / 1000))
            warn(
                "the observed price is {} on average, but the dearest unit costs {} per MWh. Are they in the "
                "same unit and currency?",
                size_text(observed), size_text(observed > dearest ? dearest_of_all : dearest));
    }

    void check_store_power() {
        double all_mw = 0;
        for (const Storage& store : system_.storage) {
            all_mw += store.turbine_mw;
            // A power that means "no limit" is out of proportion to the energy, or that is unlimited too.
            const bool is_unlimited = is_boundless(store.turbine_mw) ||
                                      store.energy_mwh < store.turbine_mw / 10 ||
                                      (is_token(store.turbine_mw) && is_token(store.energy_mwh));
            if (store.turbine_mw > 10 * peak_mw_ && !is_unlimited)
                warn("{} has a turbine of {} MW, against a load of {} MW. Is it in kW?", store.name,
                     size_text(store.turbine_mw), size_text(peak_mw_));
        }
        // One battery of some MW in a whole country is a usual study.
        if (all_mw > 0 && all_mw < std::min(1.0, peak_mw_ / 1000))
            warn("the stores have {} MW in all, against a load of {} MW. Are they in GW?", size_text(all_mw),
                 size_text(peak_mw_));
    }

    void check_stores() {
        for (const Storage& store : system_.storage) {
            const bool is_unlimited = is_boundless(store.turbine_mw) ||
                                      (store.turbine_mw > 2 * peak_mw_ && is_token(store.turbine_mw));
            if (store.energy_mwh > 0 && store.energy_mwh < store.turbine_mw / 10 &&
                store.inflow_mwh.empty() && !is_unlimited)
                warn(
                    "{} is empty after {:.2g} minutes at full power. Is energy_mwh in GWh, or a number of "
                    "hours?",
                    store.name, 60 * store.energy_mwh / store.turbine_mw);
            if (store.pump_mw > 0 && store.efficiency < 0.2)
                warn("{} keeps {:.3g}% of what it is charged with. Is its efficiency a loss?", store.name,
                     100 * store.efficiency);
            if (store.turbine_mw > 0 && mean_of(store.inflow_mwh).value_or(0) > 100 * store.turbine_mw)
                warn(
                    "the inflow of {} is over 100 times what its turbine can use. Is it in kWh, or a total "
                    "for a week or a year?",
                    store.name);
        }
    }

    const System& system_;
    const Study& study_;
    double peak_mw_ = 0;
    std::vector<std::string> sentences_;
};

}  // namespace

std::vector<std::string> size_warnings(const System& system, const Study& study) {
    return SizeChecks(system, study).sentences();
}

}  // namespace meritsweep
