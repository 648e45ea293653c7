#include "models/load_fit/model.hpp"

#include <algorithm>
#include <cmath>

#include "models/load_fit/coverage.hpp"
#include "models/scenario_load.hpp"
#include "numerics/normal.hpp"

namespace meritsweep {
namespace {

std::vector<TableSpec> tables() {
    const Column hour{"hour", "Hour"};
    const Column temperature{"temperature", "Temperature", "°"};
    return {
        {"load_fit_profile",
         "The forecast for the chosen day, before any scale.",
         {hour,
          temperature,
          {"mean_mw", "Expected load", "MW"},
          {"sd_mw", "Standard deviation of the load", "MW"},
          {"low_mw", "Low end of the interval", "MW"},
          {"high_mw", "High end of the interval", "MW"},
          {"actual_mw", "Actual load", "MW"}}},
        {"load_fit_coefficients",
         "Each hour's regression of load on temperature.",
         {hour,
          {"intercept_mw", "Intercept β₀", "MW"},
          {"slope", "Slope β₁", "MW/°"},
          {"added_slope", "Added slope above the knee β₂", "MW/°"},
          {"residual_sd_mw", "Standard deviation of the residual", "MW"},
          {"coldest", "Lowest temperature fitted", "°"},
          {"warmest", "Highest temperature fitted", "°"}}},
        {"load_fit_coverage",
         "By hour, how the forecasts fare on days that the fit did not see.",
         {{"held_out", "Days held out"},
          hour,
          {"days", "Number of days"},
          {"coverage", "Share of loads in the interval"},
          {"bias_mw", "Mean of forecast less load", "MW"},
          {"rmse_mw", "Root-mean-square error", "MW"},
          {"width_mw", "Width of the interval", "MW"}}},
        {"load_fit_history",
         "Every hour that was fitted, with the regression's value for it.",
         {{"date", "Date"}, hour, temperature, {"load_mw", "Load", "MW"}, {"fitted_mw", "Fitted load", "MW"}},
         true},
        {"load_fit_correlation",
         "The correlation of the load in two hours.",
         {hour, {"other_hour", "Other hour"}, {"correlation", "Correlation"}},
         true}};
}

ModelSpec spec() {
    auto parameters = load_parameters();
    std::erase_if(parameters, [](const ParameterSpec& spec) {
        return spec.name != "load_case" && spec.name != "temperature_shift";
    });
    parameters.push_back({.name = "interval_level",
                          .label = "Level of the interval",
                          .range = above(0).below(1),
                          .default_value = 0.9,
                          .help = "The probability with which a fitted load's interval is meant to hold.",
                          .stage = Stage::cheap});
    return {.name = "load_fit",
            .help = "How well a load that is fitted to a history forecasts days that it has not seen.",
            .parameters = parameters,
            .headlines = {{"load_fit_days", "Days fitted"},
                          {"load_fit_peak_mw", "Peak of the expected load", "MW"},
                          {"load_fit_coverage", "Share of loads in the interval, in weeks left out"},
                          {"load_fit_rmse_mw", "Forecast error in weeks left out", "MW"},
                          {"load_fit_width_mw", "Mean width of the interval", "MW"},
                          {"load_fit_test_coverage", "Share of loads in the interval, on the test dates"},
                          {"load_fit_test_rmse_mw", "Forecast error on the test dates", "MW"},
                          {"load_fit_rho", "Autocorrelation of the weekly change ρ"},
                          {"load_fit_noise_variance", "Variance of the white noise", "MW²"}},
            .leading = {"load_fit_coverage", "load_fit_rmse_mw"},
            .tables = tables()};
}

std::optional<double> only_if(bool known, double value) {
    return known ? std::optional(value) : std::nullopt;
}

void report_forecast(const FittedLoad& load, double shift, double z, Result& result) {
    const DayValues mean = load.mean_mw(shift);
    const LoadDay* actual = find_day(load.history, load.day);
    Table* table = result.table("load_fit_profile");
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
        if (table == nullptr) continue;
        table->add({t + 1, only_if(load.forecast_temperature.has_value(), temperature), mean[t], sd,
                    mean[t] - z * sd, mean[t] + z * sd,
                    actual != nullptr ? Cell(actual->load_mw[t]) : Cell()});
    }
    result.set_headline("load_fit_peak_mw", std::ranges::max(mean));
    result.set_headline("load_fit_width_mw", width);
}

void report_estimates(const FittedLoad& load, Result& result) {
    const LoadModel& model = load.model;
    result.set_headline("load_fit_days", static_cast<double>(load.fitted_days.size()));
    result.set_headline("load_fit_rho", only_if(model.kind == LoadModelKind::arima, model.rho));
    result.set_headline("load_fit_noise_variance",
                        only_if(model.kind == LoadModelKind::arima, model.noise_variance));
    if (Table* table = result.table("load_fit_coefficients")) {
        for (std::size_t t = 0; t < hours_of_a_day; ++t) {
            const TemperatureResponse& response = model.responses[t];
            table->add({t + 1, response.intercept_mw, only_if(response.coefficients > 1, response.slope),
                        only_if(response.coefficients > 2, response.added_slope), model.residual_sd_mw[t],
                        only_if(load.has_temperature, response.coldest),
                        only_if(load.has_temperature, response.warmest)});
        }
    }
    if (Table* table = result.table("load_fit_history")) {
        for (const auto& day : load.fitted_days) {
            const std::string date = date_of(day.number);
            for (std::size_t t = 0; t < hours_of_a_day; ++t) {
                table->add({date, t + 1, only_if(load.has_temperature, day.temperature[t]), day.load_mw[t],
                            model.responses[t].at(day.temperature[t])});
            }
        }
    }
    if (Table* table = result.table("load_fit_correlation")) {
        for (std::size_t t = 0; t < hours_of_a_day; ++t) {
            for (std::size_t r = 0; r < hours_of_a_day; ++r)
                table->add({t + 1, r + 1, model.correlation.between(t, r)});
        }
    }
}

/// False if no day could be scored.
bool report_scores(const HourlyScores& scores, const char* held_out, const std::string& prefix,
                   Result& result) {
    if (scores.front().hours == 0) return false;
    Table* table = result.table("load_fit_coverage");
    ForecastScore all;
    for (std::size_t t = 0; t < hours_of_a_day; ++t) {
        const ForecastScore& score = scores[t];
        all.add(score);
        if (table == nullptr) continue;
        table->add({held_out, t + 1, score.hours, score.covered / score.hours, score.error_mw / score.hours,
                    std::sqrt(score.squared_error / score.hours), score.width_mw / score.hours});
    }
    result.set_headline(prefix + "coverage", all.covered / all.hours);
    result.set_headline(prefix + "rmse_mw", std::sqrt(all.squared_error / all.hours));
    return true;
}

class LoadFit : public Model {
public:
    explicit LoadFit(const System& system) : system_(system) {}

    void check(const Parameters& parameters) const override {
        const Load& load = chosen_load(system_, parameters);
        if (!load.fitted) {
            throw InputError(system_.where,
                             "load_fit judges a load that is fitted to a history, but the load " +
                                 (load.name.empty() ? "" : load.name + " ") + "has no key fit.");
        }
        check_temperature_shift(system_, parameters);
    }

    void evaluate(const Parameters& parameters, Result& result) override {
        const FittedLoad& load = *chosen_load(system_, parameters).fitted;
        const double z = -normal_quantile((1 - parameters.number("interval_level")) / 2);
        report_forecast(load, parameters.number("temperature_shift"), z, result);
        report_estimates(load, result);
        if (!report_scores(score_left_out_weeks(load, z), "weeks", "load_fit_", result)) {
            result.note(
                "The days fitted are too few to leave whole weeks out, so load_fit_coverage is empty.");
        }
        report_scores(score_test_days(load, z), "test_dates", "load_fit_test_", result);
    }

private:
    const System& system_;
};

}  // namespace

ModelDefinition load_fit_model() {
    return {spec(), [](const System& system) { return std::make_unique<LoadFit>(system); }};
}

}  // namespace meritsweep
