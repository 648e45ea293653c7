#include "models/load_fit/model.hpp"

#include <algorithm>

#include "models/load_fit/coverage.hpp"
#include "models/shared.hpp"
#include "numerics/normal.hpp"
#include "scenario/node_view.hpp"

namespace meritsweep {
namespace {

const RealParameter interval_level("interval_level", "Level of the interval", "", above(0).below(1), 0.9,
                                   "The probability with which a fitted load's interval is meant to hold.");

constexpr Number temperature_column{"temperature", "Temperature", "°"};

struct ForecastFigures {
    Whole days{"load_fit_days", "Days fitted"};
    Number peak_mw{"load_fit_peak_mw", "Peak of the expected load", "MW"};
    Number coverage{"load_fit_coverage", "Share of loads in the interval, in weeks left out"};
    Number rmse_mw{"load_fit_rmse_mw", "Forecast error in weeks left out", "MW"};
    Number width_mw{"load_fit_width_mw", "Mean width of the interval", "MW"};
    Number test_coverage{"load_fit_test_coverage", "Share of loads in the interval, on the test dates"};
    Number test_rmse_mw{"load_fit_test_rmse_mw", "Forecast error on the test dates", "MW"};
    Number rho{"load_fit_rho", "Autocorrelation of the weekly change ρ"};
    Number noise_variance{"load_fit_noise_variance", "Variance of the white noise", "MW²"};
};

struct ProfileRow {
    static constexpr TableHeading heading{"load_fit_profile",
                                          "The forecast for the chosen day, before any scale."};
    WholeKey hour = hour_column;
    Number temperature = temperature_column;
    Number mean_mw{"mean_mw", "Expected load", "MW"};
    Number sd_mw{"sd_mw", "Standard deviation of the load", "MW"};
    Number low_mw{"low_mw", "Low end of the interval", "MW"};
    Number high_mw{"high_mw", "High end of the interval", "MW"};
    Number actual_mw{"actual_mw", "Actual load", "MW"};
};

struct CoefficientRow {
    static constexpr TableHeading heading{"load_fit_coefficients",
                                          "Each hour's regression of load on temperature."};
    WholeKey hour = hour_column;
    Number intercept_mw{"intercept_mw", "Intercept β₀", "MW"};
    Number slope{"slope", "Slope β₁", "MW/°"};
    Number added_slope{"added_slope", "Added slope above the knee β₂", "MW/°"};
    Number residual_sd_mw{"residual_sd_mw", "Standard deviation of the residual", "MW"};
    Number coldest{"coldest", "Lowest temperature fitted", "°"};
    Number warmest{"warmest", "Highest temperature fitted", "°"};
};

constexpr std::array<std::string_view, 2> held_out_names{"weeks", "test_dates"};

struct CoverageRow {
    static constexpr TableHeading heading{
        "load_fit_coverage", "By hour, how the forecasts fare on days that the fit did not see."};
    TextKey held_out{"held_out", "Days held out", held_out_names};
    WholeKey hour = hour_column;
    Whole days{"days", "Number of days"};
    Number coverage{"coverage", "Share of loads in the interval"};
    Number bias_mw{"bias_mw", "Mean of forecast less load", "MW"};
    Number rmse_mw{"rmse_mw", "Root-mean-square error", "MW"};
    Number width_mw{"width_mw", "Width of the interval", "MW"};
};

struct HistoryRow {
    static constexpr TableHeading heading{
        "load_fit_history", "Every hour that was fitted, with the regression's value for it.", true};
    TextKey date{"date", "Date"};
    WholeKey hour = hour_column;
    Number temperature = temperature_column;
    Number load_mw{"load_mw", "Load", "MW"};
    Number fitted_mw{"fitted_mw", "Fitted load", "MW"};
};

struct CorrelationRow {
    static constexpr TableHeading heading{"load_fit_correlation", "The correlation of the load in two hours.",
                                          true};
    WholeKey hour = hour_column;
    WholeKey other_hour{"other_hour", "Other hour"};
    Number correlation{"correlation", "Correlation"};
};

std::optional<double> only_if(bool known, double value) {
    return known ? std::optional(value) : std::nullopt;
}

void report_forecast(const FittedLoad& load, double shift, double z, Result& result) {
    const DayValues mean = load.mean_mw(shift);
    const LoadDay* actual = find_day(load.history, load.day);

    double width = 0;
    for (std::size_t t = 0; t < hours_of_a_day; ++t) {
        const double sd = load.model.sd_mw[t];
        const double temperature = load.forecast_temperature.value_or(DayValues{})[t] + shift;
        const TemperatureResponse& response = load.model.responses[t];
        width += 2 * z * sd / hours_of_a_day;
        if (response.coefficients > 1 && (temperature < response.coldest || temperature > response.warmest)) {
            result.note(
                "In some hours the forecast temperature lies outside those fitted, so the regression is "
                "extrapolated.");
        }
        result.add(
            ProfileRow{.hour = t + 1,
                       .temperature = only_if(load.forecast_temperature.has_value(), temperature),
                       .mean_mw = mean[t],
                       .sd_mw = sd,
                       .low_mw = mean[t] - z * sd,
                       .high_mw = mean[t] + z * sd,
                       .actual_mw = actual != nullptr ? std::optional(actual->load_mw[t]) : std::nullopt});
    }
    result.set(ForecastFigures{.peak_mw = std::ranges::max(mean), .width_mw = width});
}

void report_estimates(const FittedLoad& load, Result& result) {
    const LoadModel& model = load.model;
    const bool is_arima = model.kind == LoadModelKind::arima;
    result.set(ForecastFigures{.days = load.fitted_days.size(),
                               .rho = only_if(is_arima, model.rho),
                               .noise_variance = only_if(is_arima, model.noise_variance)});
    for (std::size_t t = 0; t < hours_of_a_day; ++t) {
        const TemperatureResponse& response = model.responses[t];
        result.add(CoefficientRow{.hour = t + 1,
                                  .intercept_mw = response.intercept_mw,
                                  .slope = only_if(response.coefficients > 1, response.slope),
                                  .added_slope = only_if(response.coefficients > 2, response.added_slope),
                                  .residual_sd_mw = model.residual_sd_mw[t],
                                  .coldest = only_if(load.has_temperature, response.coldest),
                                  .warmest = only_if(load.has_temperature, response.warmest)});
        for (std::size_t r = 0; r < hours_of_a_day; ++r)
            result.add(CorrelationRow{
                .hour = t + 1, .other_hour = r + 1, .correlation = model.correlation.between(t, r)});
    }
    if (!result.wants<HistoryRow>()) return;
    for (const auto& day : load.fitted_days) {
        const std::string date = date_of(day.number);
        for (std::size_t t = 0; t < hours_of_a_day; ++t) {
            result.add(HistoryRow{.date = date,
                                  .hour = t + 1,
                                  .temperature = only_if(load.has_temperature, day.temperature[t]),
                                  .load_mw = day.load_mw[t],
                                  .fitted_mw = model.responses[t].at(day.temperature[t])});
        }
    }
}

/// All hours together; nothing if no day could be scored.
std::optional<ForecastScore> report_scores(const HourlyScores& scores, const char* held_out, Result& result) {
    if (scores.front().hours == 0) return std::nullopt;
    ForecastScore all;
    for (std::size_t t = 0; t < hours_of_a_day; ++t) {
        const ForecastScore& score = scores[t];
        all.add(score);
        result.add(CoverageRow{.held_out = held_out,
                               .hour = t + 1,
                               .days = score.hours,
                               .coverage = score.coverage(),
                               .bias_mw = score.error_mw / score.hours,
                               .rmse_mw = score.rmse_mw(),
                               .width_mw = score.width_mw / score.hours});
    }
    return all;
}

class LoadFit : public MarketModel {
public:
    void check(const Scenario& scenario) const override {
        const Load& load = scenario.load();
        if (load.fitted) return;
        throw InputError(scenario.system().where,
                         "load_fit judges a load that is fitted to a history, but the load " +
                             (load.name.empty() ? "" : load.name + " ") + "has no key fit.");
    }

    void evaluate(const Scenario& scenario, Result& result) override {
        const FittedLoad& load = *scenario.load().fitted;
        const double z = -normal_quantile((1 - scenario[interval_level]) / 2);
        report_forecast(load, scenario[market::temperature_shift], z, result);
        report_estimates(load, result);
        if (const auto weeks = report_scores(score_left_out_weeks(load, z), "weeks", result)) {
            result.set(ForecastFigures{.coverage = weeks->coverage(), .rmse_mw = weeks->rmse_mw()});
        } else {
            result.note(
                "The days fitted are too few to leave whole weeks out, so load_fit_coverage is empty.");
        }
        if (const auto tests = report_scores(score_test_days(load, z), "test_dates", result)) {
            result.set(ForecastFigures{.test_coverage = tests->coverage(), .test_rmse_mw = tests->rmse_mw()});
        }
    }
};

}  // namespace

ModelDefinition load_fit_model() {
    return {{.name = "load_fit",
             .help = "How well a load that is fitted to a history forecasts days that it has not seen.",
             .parameters = {market::temperature_shift, market::load_case, interval_level.at(Stage::cheap)},
             .headlines = columns_of<ForecastFigures>(),
             .leading = {"load_fit_coverage", "load_fit_rmse_mw"},
             .tables = tables_of<ProfileRow, CoefficientRow, CoverageRow, HistoryRow, CorrelationRow>()},
            {},
            [] { return std::make_unique<LoadFit>(); }};
}

}  // namespace meritsweep
