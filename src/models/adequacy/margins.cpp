#include "models/adequacy/margins.hpp"

#include <algorithm>
#include <limits>

namespace meritsweep::adequacy {

Margins::Weather::Weather(const Resources& resources, std::size_t weather_year,
                          const SlotCalendar& calendar) {
    std::vector<double> steady_mw(resources.zones.size());
    for (const Unit& unit : resources.units) steady_mw[unit.zone] += unit.availability ? 0 : unit.capacity_mw;
    for (std::size_t zone = 0; zone < resources.zones.size(); ++zone) {
        const ZoneLoad& load = resources.zones[zone].loads[weather_year];
        auto& supply = supply_mw.emplace_back(calendar.slots());
        auto& forecast = forecast_mw.emplace_back(calendar.slots());
        for (std::size_t slot = 0; slot < calendar.slots(); ++slot) {
            supply[slot] = steady_mw[zone] - load.rest_mw[calendar.studied_hour(slot)];
            forecast[slot] = load.forecast_mw[calendar.studied_hour(slot)];
        }
    }
    for (const Unit& unit : resources.units) {
        for (std::size_t slot = 0; unit.availability && slot < calendar.slots(); ++slot)
            supply_mw[unit.zone][slot] += unit.capacity_mw * unit.share_at(calendar.hour_of(slot));
    }
}

Margins::Margins(const Resources& resources, const LoadYear& year, const Weather& weather,
                 const SlotCalendar& calendar)
    : weather_(&weather),
      calendar_(&calendar),
      load_factor_(year.load_factor),
      zones_(resources.zones.size()) {
    peak_slots_.resize(calendar.blocks().size() * zones_);
    for (std::size_t zone = 0; zone < zones_; ++zone) {
        const std::vector<std::size_t> peak_hours = resources.year_of(zone, year).peak_hours;
        for (std::size_t day = 0; day < peak_hours.size(); ++day)
            peak_slots_[(day + 1) * zones_ + zone] = static_cast<std::uint32_t>(peak_hours[day] + 1);
    }
    update();
}

void Margins::update() {
    least_mw_.clear();
    for (const HourRange slots : calendar_->blocks()) {
        for (std::size_t zone = 0; zone < zones_; ++zone) {
            double least_mw = std::numeric_limits<double>::infinity();
            for (std::size_t slot = slots.begin; slot < slots.end; ++slot)
                least_mw = std::min(least_mw, at(zone, slot));
            least_mw_.push_back(least_mw);
        }
    }
}

}  // namespace meritsweep::adequacy
