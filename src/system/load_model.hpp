#pragma once

#include <optional>

#include "system/load.hpp"
#include "system/load_history.hpp"

/// The three load models of Ruibal (2006), chapter 8. They are checked by recovering known coefficients
/// from synthetic histories.
namespace meritsweep {

enum class LoadModelKind { historical, regression, arima };

/// One hour's load against its temperature: two lines that meet at the knee (eq. 8.1).
struct TemperatureResponse {
    double intercept_mw = 0;
    double slope = 0;        ///< MW per degree.
    double added_slope = 0;  ///< Above the knee. 0 if too few days lie on one side of it.
    double knee = 0;
    int coefficients = 1;  ///< How many were estimated.
    double coldest = 0;    ///< Of the days fitted.
    double warmest = 0;

    double at(double temperature) const;
};

struct LoadModel {
    LoadModelKind kind = LoadModelKind::historical;
    std::array<TemperatureResponse, hours_of_a_day> responses;
    DayValues residual_sd_mw{};  ///< Around the responses.
    double rho = 0;              ///< Of eq. 8.6, for `arima`.
    double noise_variance = 0;
    DayValues sd_mw{};  ///< Of a day's forecast.
    LoadCorrelation correlation;

    /// The expected load on `day` (eqs. 8.3 and 8.7). Only `arima` looks at `history`, and only at days
    /// before `day`; it gives nothing if those that it needs are missing.
    std::optional<DayValues> mean_mw(std::int64_t day, const DayValues& temperature,
                                     const LoadDays& history) const;
};

/// Nothing if the days are too few: under 2 for `historical` and 6 for the others, and for `arima` under 6
/// that follow another by a week.
std::optional<LoadModel> fit_load_model(LoadModelKind kind, const LoadDays& days, double knee);

/// A load that was fitted to a history, with all that is needed to forecast again and to judge the fit.
struct FittedLoad {
    LoadModel model;
    LoadDays history;  ///< Every usable day, fitted or not.
    LoadDays fitted_days;
    LoadDays test_days;
    bool has_temperature = false;
    double knee = 0;
    std::int64_t day = 0;  ///< The day that is forecast.
    std::optional<DayValues> forecast_temperature;
    double scale = 1;

    /// Before `scale`.
    DayValues mean_mw(double temperature_shift) const;
};

}  // namespace meritsweep
