#include "system/load_model.hpp"

#include <algorithm>
#include <cmath>

namespace meritsweep {
namespace {

constexpr std::int64_t week = 7;
constexpr std::ptrdiff_t fewest_days_beside_knee = 3;
constexpr std::size_t fewest_regression_days = 6;

double above_knee(double temperature, double knee) {
    return std::max(0.0, temperature - knee);
}

/// One hour's two regressors and load, or a difference of such.
struct LoadObservation {
    double degrees = 0;
    double warm_degrees = 0;
    double load_mw = 0;

    LoadObservation operator-(const LoadObservation& other) const {
        return {degrees - other.degrees, warm_degrees - other.warm_degrees, load_mw - other.load_mw};
    }
};

/// Least squares through the origin, with only the regressors that the observations can tell apart.
void fit_slopes(const std::vector<LoadObservation>& observations, bool knee_allowed,
                TemperatureResponse& response) {
    double tt = 0;
    double tu = 0;
    double uu = 0;
    double t_load = 0;
    double u_load = 0;
    for (const auto& [t, u, load] : observations) {
        tt += t * t;
        tu += t * u;
        uu += u * u;
        t_load += t * load;
        u_load += u * load;
    }
    const double determinant = tt * uu - tu * tu;
    if (knee_allowed && determinant > 1e-9 * tt * uu) {
        response.slope = (uu * t_load - tu * u_load) / determinant;
        response.added_slope = (tt * u_load - tu * t_load) / determinant;
        response.coefficients = 3;
    } else if (tt > 1e-12) {
        response.slope = t_load / tt;
        response.coefficients = 2;
    }
}

/// Under eq. 8.6 the residual drifts without bound and would blur a regression on the loads themselves,
/// so `arima` takes its slopes from their changes over a week.
TemperatureResponse fit_response(LoadModelKind kind, const LoadDays& days, std::size_t hour, double knee) {
    const auto temperature_of = [&](const LoadDay& day) { return day.temperature[hour]; };
    const auto observed = [&](const LoadDay& day) {
        return LoadObservation{day.temperature[hour], above_knee(day.temperature[hour], knee),
                               day.load_mw[hour]};
    };
    LoadObservation mean;
    for (const auto& day : days) {
        const LoadObservation own = observed(day);
        mean = {mean.degrees + own.degrees, mean.warm_degrees + own.warm_degrees, mean.load_mw + own.load_mw};
    }
    for (double* sum : {&mean.degrees, &mean.warm_degrees, &mean.load_mw})
        *sum /= static_cast<double>(days.size());
    std::vector<LoadObservation> differences;
    for (const auto& day : days) {
        const LoadDay* week_before =
            kind == LoadModelKind::arima ? find_day(days, day.number - week) : nullptr;
        if (week_before != nullptr) differences.push_back(observed(day) - observed(*week_before));
        if (kind == LoadModelKind::regression) differences.push_back(observed(day) - mean);
    }
    const auto warm_days = std::ranges::count_if(
        days, [&](double degrees) { return degrees > knee; }, temperature_of);
    const auto cold_days = std::ranges::count_if(
        days, [&](double degrees) { return degrees < knee; }, temperature_of);
    TemperatureResponse response{.knee = knee,
                                 .coldest = temperature_of(std::ranges::min(days, {}, temperature_of)),
                                 .warmest = temperature_of(std::ranges::max(days, {}, temperature_of))};
    fit_slopes(differences, std::min(warm_days, cold_days) >= fewest_days_beside_knee, response);
    response.intercept_mw =
        mean.load_mw - response.slope * mean.degrees - response.added_slope * mean.warm_degrees;
    return response;
}

double residual(const LoadModel& model, const LoadDay& day, std::size_t hour) {
    return day.load_mw[hour] - model.responses[hour].at(day.temperature[hour]);
}

/// The spread and correlation of what the responses leave (eqs. 8.4 and 8.5).
void describe_residuals(LoadModel& model, const LoadDays& days) {
    auto& matrix = model.correlation.matrix;
    matrix.assign(hours_of_a_day, std::vector<double>(hours_of_a_day));
    for (const auto& day : days) {
        DayValues x{};
        for (std::size_t t = 0; t < hours_of_a_day; ++t) x[t] = residual(model, day, t);
        for (std::size_t t = 0; t < hours_of_a_day; ++t) {
            for (std::size_t r = 0; r < hours_of_a_day; ++r) matrix[t][r] += x[t] * x[r];
        }
    }
    DayValues norm{};
    for (std::size_t t = 0; t < hours_of_a_day; ++t) {
        norm[t] = std::sqrt(matrix[t][t]);
        model.residual_sd_mw[t] =
            norm[t] / std::sqrt(static_cast<double>(days.size()) - model.responses[t].coefficients);
    }
    for (std::size_t t = 0; t < hours_of_a_day; ++t) {
        for (std::size_t r = 0; r < hours_of_a_day; ++r) {
            const double both = norm[t] * norm[r];
            matrix[t][r] = t == r ? 1 : both > 0 ? std::clamp(matrix[t][r] / both, -1.0, 1.0) : 0;
        }
    }
    model.sd_mw = model.residual_sd_mw;
}

/// Estimates eq. 8.6 by least squares on the changes of the residual over a week. The hour before a
/// day's first is the last of the previous day fitted, as in the thesis, where Monday follows Friday.
bool fit_weekly_changes(LoadModel& model, const LoadDays& days) {
    double before_squared = 0;
    double product = 0;
    double after_squared = 0;
    double pairs = 0;
    std::size_t used_days = 0;
    bool has_previous = false;
    double previous = 0;
    for (std::size_t d = 0; d < days.size(); ++d) {
        const LoadDay* week_before = find_day(days, days[d].number - week);
        has_previous &= week_before != nullptr;
        if (week_before == nullptr) continue;
        ++used_days;
        for (std::size_t t = 0; t < hours_of_a_day; ++t) {
            const double change = residual(model, days[d], t) - residual(model, *week_before, t);
            if (has_previous) {
                before_squared += previous * previous;
                product += previous * change;
                after_squared += change * change;
                pairs += 1;
            }
            has_previous = true;
            previous = change;
        }
    }
    if (used_days < fewest_regression_days) return false;
    model.rho = before_squared > 0 ? std::clamp(product / before_squared, -1.0, 1.0) : 0;
    model.noise_variance =
        std::max(0.0, after_squared - 2 * model.rho * product + model.rho * model.rho * before_squared) /
        (pairs - 1);
    return true;
}

/// Eqs. 8.11 and 8.17: the load is known up to the midnight before.
void describe_arima_forecast(LoadModel& model) {
    DayValues relative_variance{};
    for (std::size_t t = 0; t < hours_of_a_day; ++t) {
        relative_variance[t] = 1 + (t > 0 ? model.rho * model.rho * relative_variance[t - 1] : 0);
        model.sd_mw[t] = std::sqrt(model.noise_variance * relative_variance[t]);
        for (std::size_t r = 0; r <= t; ++r) {
            model.correlation.matrix[t][r] = model.correlation.matrix[r][t] =
                std::pow(model.rho, static_cast<double>(t - r)) *
                std::sqrt(relative_variance[r] / relative_variance[t]);
        }
    }
}

/// The latest day that is 1 to `most_steps` steps before `day`.
const LoadDay* earlier_day(const LoadDays& history, std::int64_t day, std::int64_t step, int most_steps) {
    for (int steps = 1; steps <= most_steps; ++steps) {
        if (const LoadDay* found = find_day(history, day - steps * step)) return found;
    }
    return nullptr;
}

}  // namespace

double TemperatureResponse::at(double temperature) const {
    return intercept_mw + slope * temperature + added_slope * above_knee(temperature, knee);
}

std::optional<DayValues> LoadModel::mean_mw(std::int64_t day, const DayValues& temperature,
                                            const LoadDays& history) const {
    DayValues mean{};
    for (std::size_t t = 0; t < hours_of_a_day; ++t) mean[t] = responses[t].at(temperature[t]);
    if (kind != LoadModelKind::arima) return mean;

    // A holiday or a gap a week before is bridged by the week before that.
    const LoadDay* week_before = earlier_day(history, day, week, 3);
    const LoadDay* eve = earlier_day(history, day, 1, week);
    const LoadDay* week_before_eve = eve != nullptr ? earlier_day(history, eve->number, week, 3) : nullptr;
    if (week_before == nullptr || week_before_eve == nullptr) return {};
    double change =
        residual(*this, *eve, hours_of_a_day - 1) - residual(*this, *week_before_eve, hours_of_a_day - 1);
    for (std::size_t t = 0; t < hours_of_a_day; ++t) {
        change *= rho;
        mean[t] += residual(*this, *week_before, t) + change;  // Eq. 8.9.
    }
    return mean;
}

std::optional<LoadModel> fit_load_model(LoadModelKind kind, const LoadDays& days, double knee) {
    if (days.size() < (kind == LoadModelKind::historical ? 2 : fewest_regression_days)) return {};
    LoadModel model{.kind = kind};
    for (std::size_t t = 0; t < hours_of_a_day; ++t) model.responses[t] = fit_response(kind, days, t, knee);
    describe_residuals(model, days);
    if (kind != LoadModelKind::arima) return model;
    if (!fit_weekly_changes(model, days)) return {};
    describe_arima_forecast(model);
    return model;
}

DayValues FittedLoad::mean_mw(double temperature_shift) const {
    DayValues temperature = forecast_temperature.value_or(DayValues{});
    for (double& degrees : temperature) degrees += temperature_shift;
    return model.mean_mw(day, temperature, history).value();
}

}  // namespace meritsweep
