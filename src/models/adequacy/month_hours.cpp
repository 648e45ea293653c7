#include "models/adequacy/month_hours.hpp"

#include <algorithm>

namespace meritsweep::adequacy {
namespace {

std::size_t cell_of(const Resources& resources, std::size_t weather_year, std::size_t studied_hour) {
    const LocalHour local =
        resources.timelines[weather_year]->local(resources.hours[weather_year].begin + studied_hour);
    return static_cast<std::size_t>(local.month - 1) * 24 + static_cast<std::size_t>(local.hour);
}

}  // namespace

void add_by_month_and_hour(const Resources& resources, std::size_t weather_year,
                           std::span<const HourRisk> risks, double weight, std::span<HourRisk> cells) {
    for (std::size_t i = 0; i < risks.size(); ++i) {
        if (risks[i].lolp != 0 || risks[i].unserved_mw != 0)
            cells[cell_of(resources, weather_year, i)].add(risks[i], weight);
    }
}

std::vector<HourRisk> by_month_and_hour(const Resources& resources, const HourlyRisks& risks) {
    std::vector<HourRisk> cells(month_hours);
    for (std::size_t y = 0; y < risks.size(); ++y) {
        std::vector<HourRisk> in_range = risks[y];
        std::ranges::transform(in_range, in_range.begin(), &HourRisk::in_range);
        add_by_month_and_hour(resources, resources.years[y].weather_year, in_range,
                              resources.years[y].probability, cells);
    }
    return cells;
}

std::vector<bool> studied_month_hours(const Resources& resources) {
    std::vector<bool> is_studied(month_hours);
    for (std::size_t weather = 0; weather < resources.hours.size(); ++weather) {
        for (std::size_t i = 0; i < resources.hours[weather].size(); ++i)
            is_studied[cell_of(resources, weather, i)] = true;
    }
    return is_studied;
}

}  // namespace meritsweep::adequacy
