#include "models/two_settlement/wind_offers.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/risk.hpp"

namespace meritsweep::two_settlement {
namespace {

template <class Offer>
WindOffers offers_by(const Setup& setup, const Offer& offer) {
    WindOffers offers;
    for (const std::size_t plant : setup.farms) {
        auto& curves = offers.curves.emplace_back();
        for (std::size_t hour = 0; hour < setup.period.hours; ++hour) curves.push_back(offer(plant, hour));
    }
    return offers;
}

LinearOffer at_any_price(double quantity_mw) {
    return {0, quantity_mw, quantity_mw};
}

std::vector<double> sorted_wind_mw(const Setup& setup, std::size_t plant, std::size_t hour) {
    std::vector<double> wind_mw(setup.scenarios.size());
    std::ranges::transform(setup.scenarios, wind_mw.begin(),
                           [&](const Outlook& scenario) { return scenario.plant_mw[plant][hour]; });
    std::ranges::sort(wind_mw);
    return wind_mw;
}

/// Step 1. A day has one day-ahead price for an hour, whatever the scenario, so its spread must come from
/// the same hour of the other days and from the hours on either side.
std::vector<Prices> prices_around(const Setup& setup, const Simulation& median, std::size_t bus,
                                  std::size_t hour) {
    std::vector<Prices> observed;
    const std::size_t settled = setup.period.settled_hours();
    for (std::size_t other = 0; other < settled; ++other) {
        const std::size_t apart_h = (other % 24 + 24 - hour % 24) % 24;
        if (apart_h > 1 && apart_h < 23 && settled >= 24) continue;
        for (const auto& run : median.real_time) {
            observed.push_back({median.day_ahead[other].price[bus], run.hours[other].price[bus]});
        }
    }
    return observed;
}

}  // namespace

WindOffers forecast_offers(const Setup& setup) {
    return offers_by(setup, [&](std::size_t plant, std::size_t hour) {
        return at_any_price(setup.forecast.plant_mw[plant][hour]);
    });
}

WindOffers percentile_offers(const Setup& setup, double percentile) {
    return offers_by(setup, [&](std::size_t plant, std::size_t hour) {
        std::vector<double> wind_mw = sorted_wind_mw(setup, plant, hour);
        return at_any_price(sample_quantile(wind_mw, percentile / 100));
    });
}

std::vector<Prices> sample_prices(const std::vector<Prices>& observed, std::size_t count, Random random) {
    const auto size = static_cast<double>(observed.size());
    Prices mean;
    for (const auto& prices : observed) {
        mean.day_ahead += prices.day_ahead / size;
        mean.real_time += prices.real_time / size;
    }
    Prices variance;
    double covariance = 0;
    for (const auto& prices : observed) {
        variance.day_ahead += std::pow(prices.day_ahead - mean.day_ahead, 2) / size;
        variance.real_time += std::pow(prices.real_time - mean.real_time, 2) / size;
        covariance += (prices.day_ahead - mean.day_ahead) * (prices.real_time - mean.real_time) / size;
    }
    const double day_ahead_sd = std::sqrt(variance.day_ahead);
    // Prices are drawn in cents, or finer if that would leave them fewer than three digits.
    const double typical = std::max({std::abs(mean.day_ahead), day_ahead_sd, std::abs(mean.real_time)});
    const double steps =
        typical > 0 ? std::max(100.0, std::pow(10.0, 2 - std::floor(std::log10(typical)))) : 100;
    const double shared_sd = day_ahead_sd > 1e-4 / steps ? covariance / day_ahead_sd : 0;
    const double own_sd = std::sqrt(std::max(variance.real_time - shared_sd * shared_sd, 0.0));

    // Draws come in opposite pairs, so that even a few have the right mean.
    const auto rounded = [&](double price) { return std::round(price * steps) / steps; };
    std::vector<Prices> drawn;
    double shared = 0;
    double own = 0;
    while (drawn.size() < count) {
        const bool fresh = drawn.size() % 2 == 0;
        shared = fresh ? random.normal() : -shared;
        own = fresh ? random.normal() : -own;
        drawn.push_back({rounded(mean.day_ahead + day_ahead_sd * shared),
                         rounded(std::max(mean.real_time + shared_sd * shared + own_sd * own, 0.0))});
    }
    return drawn;
}

WindOffers cvar_offers(const Setup& setup, const Simulation& median, const RiskSettings& settings) {
    const Random stream = Random(settings.seed).of("offer prices");
    WindOffers offers = offers_by(setup, [&](std::size_t plant, std::size_t hour) {
        const std::vector<double> wind_mw = sorted_wind_mw(setup, plant, hour);
        const std::vector<Prices> observed =
            prices_around(setup, median, setup.grid.plant_buses[plant], hour);
        std::vector<Prospect> prospects;
        for (const Prices& prices :
             sample_prices(observed, settings.price_samples, stream.of(setup.period.number(hour)))) {
            for (const double output_mw : wind_mw)
                prospects.push_back({prices.day_ahead, prices.real_time, output_mw});
        }
        return best_offer(std::move(prospects), wind_mw.back(), settings.beta);
    });
    offers.segments = settings.segments;
    return offers;
}

}  // namespace meritsweep::two_settlement
