#pragma once

#include <array>
#include <cmath>

#include "system/load_model.hpp"

namespace meritsweep {

/// How forecasts fared against the loads that came.
struct ForecastScore {
    double hours = 0;
    double covered = 0;
    double error_mw = 0;
    double squared_error = 0;
    double width_mw = 0;

    void add(const ForecastScore& other);
    double coverage() const { return covered / hours; }
    double rmse_mw() const { return std::sqrt(squared_error / hours); }
};

using HourlyScores = std::array<ForecastScore, hours_of_a_day>;

/// The intervals are the mean ± `z` standard deviations, at the temperatures that came.
HourlyScores score_test_days(const FittedLoad& load, double z);

/// Fits five times, each without every fifth week, and scores the weeks left out. Whole weeks are left
/// out since neighbouring days are alike.
HourlyScores score_left_out_weeks(const FittedLoad& load, double z);

}  // namespace meritsweep
