#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <random>

#include "scenario/node_view.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"
#include "system/load_model.hpp"

namespace meritsweep {
namespace {

using Catch::Contains;
using test::BoundModel;

constexpr std::int64_t a_monday = 14'613;  // 2010-01-04

double true_load(std::size_t hour, double temperature) {
    const auto t = static_cast<double>(hour);
    return 1200 + 30 * t - (3 + t / 4) * temperature + (22 + t / 2) * std::max(0.0, temperature - 65);
}

/// Synthetic weekdays. The residual is an AR(1) process or, with `weekly`, its change over a week is
/// (eq. 8.6).
LoadDays synthetic_weekdays(int weeks, double rho, double noise_sd, bool weekly) {
    std::mt19937_64 random(5);
    std::normal_distribution<double> normal;
    LoadDays days;
    std::vector<double> x;
    double state = 0;
    for (int d = 0; d < 5 * weeks; ++d) {
        LoadDay& day = days.emplace_back(LoadDay{a_monday + std::int64_t{d} / 5 * 7 + d % 5});
        const double weather = 63 + 13 * normal(random);
        for (std::size_t t = 0; t < hours_of_a_day; ++t) {
            state = rho * state + noise_sd * normal(random);
            x.push_back(state + (weekly && x.size() >= 120 ? x[x.size() - 120] : 0));
            day.temperature[t] = weather + 2 * normal(random);
            day.load_mw[t] = true_load(t, day.temperature[t]) + x.back();
        }
    }
    return days;
}

/// A system with one unit and the given keys, from line 3 on.
class SystemFiles {
public:
    SystemFiles() {
        scratch.write("units.csv", "name,capacity_mw,cost_per_mwh,forced_outage_rate\nA,3000,10,0.1\n");
        scratch.write("profile.csv", "hour,mean_mw,sd_mw\n3,30,3\n1,10,1\n2,20,2\n");
        scratch.write("short.csv", "hour,load_mw,wind_mw\n1,10,1\n2,20,2\n");
    }

    void write_history(const LoadDays& days) const {
        std::string csv = "time_utc,load_mw,degrees\n";
        for (const auto& day : days) {
            for (std::size_t t = 0; t < hours_of_a_day; ++t) {
                csv += fmt::format("{}T{:02}:00Z,{:.9f},{:.9f}\n", date_of(day.number), t, day.load_mw[t],
                                   day.temperature[t]);
            }
        }
        scratch.write("history.csv", csv);
    }

    System read(const std::string& keys) const {
        return test::load_system(scratch.write("system.yaml", "name: Synthetic\nunits: units.csv\n" + keys));
    }

    /// `keys` are on line 8.
    System read_fit(const std::string& keys) const {
        return read(
            "load:\n  scale: 2\n  fit: {\n    history: {file: history.csv, time_zone: UTC},\n    "
            "temperature: {column: degrees}, weekdays: [Mon, tue, wed, thursday, fri],\n    " +
            keys + "}\n");
    }

    System read_matrix(const std::string& rows) const {
        scratch.write("matrix.csv", "hour,1,2,3\n" + rows);
        return read("load: {profile: profile.csv, correlation: matrix.csv}\n");
    }

    test::Scratch scratch;
};

TEST_CASE("A profile is sorted by hour and scaled") {
    const System system = SystemFiles().read("load: {profile: profile.csv, correlation: 0.5, scale: 2}\n");
    CHECK(system.loads[0].mean_mw == std::vector<double>{20, 40, 60});
    CHECK(system.loads[0].sd_mw == std::vector<double>{2, 4, 6});
    CHECK(system.loads[0].correlation.between(2, 0) == 0.25);
}

TEST_CASE("A load's mistakes are refused with file and line") {
    const auto [keys, message] = GENERATE(table<std::string, std::string>({
        {"currency: $", "system.yaml:1: the system needs the key load"},
        {"load: profile.csv", "system.yaml:3: load must say what its file holds"},
        {"load: {scale: 2}", "system.yaml:3: load needs one of the keys"},
        {"load:\n  profile: profile.csv\n  series: short.csv",
         "system.yaml:5: load has both profile and series"},
        {"load: {series: short.csv}\nloads: {a: {series: short.csv}}",
         "system.yaml:4: the system has both load and loads"},
        {"loads: {}", "system.yaml:3: loads is empty"},
        {"load:\n  series: short.csv\n  correlation: 0.9", "system.yaml:5: correlation belongs to a profile"},
        {"load:\n  profile: profile.csv\n  correlation: 1.5", "system.yaml:5: correlation is 1.5"},
        {"load: {profile: short.csv}", "system.yaml:3: a profile has the columns mean_mw and sd_mw"},
        {"load: {series: profile.csv}", "system.yaml:3: this table has sd_mw"},
        {"load: {profile: profile.csv, scale: 1e300}", "system.yaml:3: this load exceeds"},
        {"load: {profile: profile.csv}\nrenewables: {wind: short.csv}",
         "wind has 2 hours, but the load has 3"},
        {"loads:\n  a: {series: short.csv}\n  b: {profile: profile.csv}\nrenewables: {wind: short.csv}",
         "system.yaml:5: the load b has 3 hours, not 2"},
    }));
    CHECK_THROWS_WITH(SystemFiles().read(keys + "\n"), Contains(message));
}

TEST_CASE("A profile's bad rows are refused with their line") {
    const auto [rows, message] = GENERATE(table<std::string, std::string>({
        {"1,5,1\n2,5,1\n2,5,1\n", "profile.csv:4: hour 2 is repeated; it first stands on line 3"},
        {"1,5,1\n3,5,1\n", "profile.csv:3: this is hour 3, but hour 2 is missing"},
        {"1,5,1\n1.5,5,1\n", "profile.csv:3: hour is 1.5"},
        {"1,5,-1\n", "profile.csv:2: sd_mw is -1"},
    }));
    const SystemFiles files;
    files.scratch.write("profile.csv", "hour,mean_mw,sd_mw\n" + rows);
    CHECK_THROWS_WITH(files.read("load: {profile: profile.csv}\n"), Contains(message));
}

TEST_CASE("A correlation matrix that is not one is refused with its line") {
    const auto [rows, message] = GENERATE(table<std::string, std::string>({
        {"1,1,0,0\n2,0,1,0\n",
         "matrix.csv:1: the correlation matrix has 2 rows and 4 columns, but the profile has 3 hours"},
        {"1,1,0,0\n3,0,1,0\n2,0,0,1\n", "matrix.csv:3: the correlation matrix has row 3 after 1"},
        {"1,1,0,0\n2,0,0.9,0\n3,0,0,1\n", "matrix.csv:3: the correlation of hour 2 with itself is 0.9"},
        {"1,4,0,0\n2,0,4,0\n3,0,0,4\n", "Is this a covariance matrix?"},
        {"1,1,0.51,0\n2,0.5,1,0\n3,0,0,1\n",
         "matrix.csv:3: the correlation of hours 2 and 1 is 0.5 here and 0.51 on line 2"},
        {"1,1,0.9,0.6\n2,0.9,1,0.9\n3,0.6,0.9,1\n",
         "matrix.csv:4: the correlation matrix is not positive semi-definite"},
    }));
    CHECK_THROWS_WITH(SystemFiles().read_matrix(rows), Contains(message));
}

TEST_CASE("A singular matrix is kept, and one that rounding made indefinite is mended") {
    const SystemFiles files;
    CHECK(files.read_matrix("1,1,1,1\n2,1,1,1\n3,1,1,1\n").loads[0].correlation.between(0, 2) == 1);
    // The cosines of 0°, 30° and 60°, with the first rounded up.
    const auto mended = files.read_matrix("1,1,0.87,0.5\n2,0.87,1,0.87\n3,0.5,0.87,1\n").loads[0].correlation;
    const double a = mended.between(0, 1);
    const double b = mended.between(0, 2);
    CHECK(a == Approx(0.87).margin(0.01));
    CHECK(1 + 2 * a * a * b - 2 * a * a - b * b >= 0);
}

TEST_CASE("Known coefficients are recovered exactly from a history without noise") {
    const SystemFiles files;
    files.write_history(synthetic_weekdays(8, 0, 0, false));
    const System system = files.read_fit("model: [historical, regression], forecast: 70, except: 2010-01-18");
    BoundModel model("load_fit", system);
    const Result result = model({{"load_case", "regression"}}, {"load_fit_coefficients"});
    CHECK(test::headline(result, "load_fit_days") == 39);
    CHECK(test::number(result, "load_fit_coefficients", "intercept_mw", {{"hour", 13.0}}) == Approx(1560));
    CHECK(test::number(result, "load_fit_coefficients", "slope", {{"hour", 13.0}}) == Approx(-6));
    CHECK(test::number(result, "load_fit_coefficients", "added_slope", {{"hour", 13.0}}) == Approx(28));

    const auto load_at = [&](const std::string& load_case, double shift) {
        const ModelDefinition& model = test::model_named("oligopoly");
        const Parameters parameters(
            model.spec.parameters,
            {{"load_case", load_case}, {"temperature_shift", shift}, {"load_scale", 1.5}});
        return node_load({system, parameters, model.use}).mean_mw[12];
    };
    for (const double shift : {-10.0, 0.0, 8.0})
        CHECK(load_at("regression", shift) == Approx(3 * true_load(12, 70 + shift)));
    CHECK(load_at("historical", 8) == load_at("historical", 0));
}

TEST_CASE("The regression recovers the spread and correlation of a noisy history") {
    const LoadModel model =
        fit_load_model(LoadModelKind::regression, synthetic_weekdays(400, 0.8, 30, false), 65).value();
    // Four standard errors, for 2,000 days and a residual with a standard deviation of 50.
    for (const std::size_t t : {0, 12, 23}) {
        CHECK(model.responses[t].slope == Approx(-3 - static_cast<double>(t) / 4).margin(0.65));
        CHECK(model.responses[t].added_slope == Approx(22 + static_cast<double>(t) / 2).margin(1.2));
        CHECK(model.sd_mw[t] == Approx(50).margin(3.2));
    }
    CHECK(model.correlation.between(10, 12) == Approx(0.64).margin(0.055));
}

TEST_CASE("The ARIMA model recovers the thesis's ρ and noise, and forecasts as its equations say") {
    const LoadDays days = synthetic_weekdays(100, 0.879, std::sqrt(2032.55), true);
    const LoadModel model = fit_load_model(LoadModelKind::arima, days, 65).value();
    // Four standard errors, for 12,000 hours.
    CHECK(model.responses[12].slope == Approx(-6).margin(1.7));
    CHECK(model.responses[12].added_slope == Approx(28).margin(3.1));
    CHECK(model.rho == Approx(0.879).margin(0.017));
    CHECK(model.noise_variance == Approx(2032.55).epsilon(0.052));

    const double variance_5 =
        model.noise_variance * (1 - std::pow(model.rho, 10)) / (1 - model.rho * model.rho);
    CHECK(model.sd_mw[4] * model.sd_mw[4] == Approx(variance_5));
    CHECK(model.correlation.between(4, 7) * model.sd_mw[4] * model.sd_mw[7] ==
          Approx(std::pow(model.rho, 3) * variance_5));

    // Eq. 8.8 hour by hour, for a Monday, on the weekdays' residuals laid end to end.
    std::vector<double> x;
    for (std::size_t d = 0; d < 50; ++d) {
        for (std::size_t t = 0; t < hours_of_a_day; ++t)
            x.push_back(days[d].load_mw[t] - model.responses[t].at(days[d].temperature[t]));
    }
    const DayValues forecast = model.mean_mw(days[50].number, days[50].temperature, days).value();
    for (std::size_t t = 0; t < hours_of_a_day; ++t) {
        x.push_back(x[x.size() - 120] + model.rho * (x.back() - x[x.size() - 121]));
        CHECK(forecast[t] == Approx(model.responses[t].at(days[50].temperature[t]) + x.back()));
    }
}

TEST_CASE("Intervals hold as often as they should on days left out, and fail when the load moves") {
    LoadDays days = synthetic_weekdays(70, 0.5, 40, false);
    for (std::size_t d = 300; d < days.size(); ++d) {
        for (double& mw : days[d].load_mw) mw += 200;
    }
    const SystemFiles files;
    files.write_history(days);
    const System system =
        files.read_fit("model: regression, forecast: 70, test_dates: {from: " + date_of(days[300].number) +
                       ", to: 2020-01-01}");
    BoundModel model("load_fit", system);
    const Result result = model({}, {"load_fit_coverage"});
    CHECK(test::headline(result, "load_fit_days") == 300);
    CHECK(test::headline(result, "load_fit_coverage").value() == Approx(0.9).margin(0.02));
    CHECK(test::headline(result, "load_fit_test_coverage").value() < 0.02);
    CHECK(test::number(result, "load_fit_coverage", "bias_mw", {{"held_out", "test_dates"}, {"hour", 1.0}}) ==
          Approx(-200).margin(28));
    CHECK(test::headline(model({{"interval_level", 0.5}}), "load_fit_coverage").value() ==
          Approx(0.5).margin(0.03));
}

TEST_CASE("A fit's mistakes are refused with their line") {
    const auto [keys, message] = GENERATE(table<std::string, std::string>({
        {"model: arma, forecast: 70", "system.yaml:8: model cannot be \"arma\". Did you mean arima?"},
        {"model: historical, day: 2010-02-30", "system.yaml:8: day is \"2010-02-30\""},
        {"model: historical, day: 2010-01-09",
         "system.yaml:8: day is 2010-01-09, which is not on one of the weekdays"},
        {"model: historical, dates: {from: 2012-01-01, to: 2012-06-01}",
         "The history runs from 2010-01-04 to 2010-01-22"},
        {"model: regression", "the history has no temperatures for 2010-01-25"},
        {"model: regression, forecast: [60, 61]", "system.yaml:8: forecast has 2 temperatures"},
        {"model: regression, dates: [2010-01-04, 2010-01-05]",
         "system.yaml:8: the model regression cannot be fitted to 2 days"},
        {"model: arima, forecast: 70, day: 2010-06-01",
         "system.yaml:8: the model arima forecasts 2010-06-01 from the two weeks before"},
    }));
    const SystemFiles files;
    files.write_history(synthetic_weekdays(3, 0.5, 10, false));
    CHECK_THROWS_WITH(files.read_fit(keys), Contains(message));
}

TEST_CASE("A temperature shift and load_fit need a fitted load") {
    const System system = SystemFiles().read("load: {profile: profile.csv}\n");
    CHECK_THROWS_AS(BoundModel("adequacy", system)({{"temperature_shift", 5.0}}), ParameterError);
    CHECK_THROWS_WITH(BoundModel("load_fit", system)({}), Contains("has no key fit"));
}

TEST_CASE("The Duquesne fit agrees with NumPy's least squares") {
    if (!test::data_path("load-temperature/duq_load_temperature_2008_2011.csv")) return;
    const System system = test::load_system(test::source_path("configs/duquesne/system.yaml"));
    BoundModel model("load_fit", system);
    const Result result = model({{"load_case", "regression"}}, {"load_fit_coefficients"});
    CHECK(test::headline(result, "load_fit_days") == 142);
    CHECK(test::number(result, "load_fit_coefficients", "added_slope", {{"hour", 12.0}}) ==
          Approx(40.85794112));
    CHECK(test::number(result, "load_fit_coefficients", "residual_sd_mw", {{"hour", 12.0}}) ==
          Approx(125.535218));
    CHECK(test::headline(result, "load_fit_test_coverage").value() == Approx(0.93544601));
    CHECK(test::headline(result, "load_fit_test_rmse_mw").value() == Approx(112.809257));
    CHECK(test::headline(model({{"load_case", "historical"}}), "load_fit_test_coverage").value() ==
          Approx(0.92987089));
}

TEST_CASE("PJM East's weekdays of spring 2002 give Table 7.2 of Ruibal (2006)") {
    const auto file = test::data_path("load-temperature/PJME_hourly_2002.csv");
    if (!file) return;
    const System system = SystemFiles().read(
        "load:\n  scale: 0.375\n  fit:\n    model: historical\n    history: {file: '" + *file +
        "', time_zone: America/New_York, stamps: ending}\n"
        "    dates: {from: 2002-03-21, to: 2002-06-20}\n    weekdays: [mon, tue, wed, thu, fri]\n");
    const Load& fitted = system.loads[0];
    const Load printed = test::load_system(test::source_path("configs/ruibal-96/system.yaml")).loads[0];
    CHECK(fitted.fitted->fitted_days.size() == 66);
    for (std::size_t t = 0; t < hours_of_a_day; ++t) {
        CAPTURE(t);
        // 2.0% and 2.3%, to the last digit given.
        CHECK(fitted.mean_mw[t] == Approx(printed.mean_mw[t]).epsilon(0.0205));
        CHECK(fitted.sd_mw[t] == Approx(printed.sd_mw[t]).epsilon(0.0235));
        CHECK(fitted.correlation.between(t, 11) == Approx(printed.correlation.between(t, 11)).margin(1e-6));
    }
}

}  // namespace
}  // namespace meritsweep
