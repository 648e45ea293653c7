#include "models/load_fit/coverage.hpp"

namespace meritsweep {
namespace {

constexpr std::int64_t folds = 5;

void score(const LoadModel& model, const LoadDays& days, const LoadDays& history, double z,
           HourlyScores& scores) {
    for (const auto& day : days) {
        const auto mean = model.mean_mw(day.number, day.temperature, history);
        for (std::size_t t = 0; mean && t < hours_of_a_day; ++t) {
            const double error = (*mean)[t] - day.load_mw[t];
            const double half_width = z * model.sd_mw[t];
            scores[t].add(
                {1, std::abs(error) <= half_width ? 1.0 : 0.0, error, error * error, 2 * half_width});
        }
    }
}

}  // namespace

void ForecastScore::add(const ForecastScore& other) {
    hours += other.hours;
    covered += other.covered;
    error_mw += other.error_mw;
    squared_error += other.squared_error;
    width_mw += other.width_mw;
}

HourlyScores score_test_days(const FittedLoad& load, double z) {
    HourlyScores scores;
    score(load.model, load.test_days, load.history, z, scores);
    return scores;
}

HourlyScores score_left_out_weeks(const FittedLoad& load, double z) {
    const std::int64_t first = load.fitted_days.front().number;
    const std::int64_t first_monday = first - (weekday_of(first) - 1);
    HourlyScores scores;
    for (std::int64_t fold = 0; fold < folds; ++fold) {
        LoadDays kept;
        LoadDays left_out;
        for (const auto& day : load.fitted_days)
            ((day.number - first_monday) / 7 % folds == fold ? left_out : kept).push_back(day);
        if (const auto model = fit_load_model(load.model.kind, kept, load.knee))
            score(*model, left_out, load.history, z, scores);
    }
    return scores;
}

}  // namespace meritsweep
