#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "models/adequacy/resources.hpp"
#include "scenario/outage_history.hpp"

namespace meritsweep::adequacy {

/// What each zone has to spare in one load year, were no unit out. Only what it takes to pass over a safe day
/// is held for each load year; the hours are made from the weather year's when they are asked for.
class Margins {
public:
    /// By zone and slot.
    struct Weather {
        Weather(const Resources& resources, std::size_t weather_year, const SlotCalendar& calendar);

        std::vector<std::vector<double>> supply_mw;  ///< Available capacity and renewables, less added load.
        std::vector<std::vector<double>> forecast_mw;
    };

    /// The arguments must outlive the object.
    Margins(const Resources& resources, const LoadYear& year, const Weather& weather,
            const SlotCalendar& calendar);

    /// After the weather's forecast has changed.
    void update();

    double at(std::size_t zone, std::size_t slot) const {
        return weather_->supply_mw[zone][slot] - load_factor_ * weather_->forecast_mw[zone][slot];
    }
    /// By zone.
    std::span<const double> least_in(std::size_t block) const {
        return std::span(least_mw_).subspan(block * zones_, zones_);
    }
    /// The slot of the zone's highest net load in a day.
    std::size_t peak_slot(std::size_t zone, std::size_t block) const {
        return peak_slots_[block * zones_ + zone];
    }

private:
    const Weather* weather_;
    const SlotCalendar* calendar_;
    double load_factor_;
    std::size_t zones_;
    std::vector<double> least_mw_;
    std::vector<std::uint32_t> peak_slots_;
};

}  // namespace meritsweep::adequacy
