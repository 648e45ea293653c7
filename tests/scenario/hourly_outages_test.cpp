#include <catch2/catch.hpp>
#include <cmath>
#include <numeric>

#include "scenario/outages.hpp"

using namespace meritsweep;

namespace {

/// Shares of many drawn histories.
struct HourlyCounts {
    static constexpr int histories = 40'000;
    static constexpr std::size_t looks_per_hour = 4;

    std::vector<double> out;     ///< At each look, the first of an hour as it begins.
    std::vector<double> halved;  ///< The same, at half the capacity.
    double failures = 0;

    HourlyCounts(const Unit& unit, const std::vector<std::size_t>& hours)
        : out(hours.size() * looks_per_hour), halved(out.size()) {
        const HourlyOutageProcess process(unit, hours);
        for (std::uint64_t history = 0; history < histories; ++history) {
            Random random = Random(5).of(history);
            std::size_t state = process.first_state(random);
            std::size_t look = 0;
            for (double time_h = 0; std::isfinite(time_h); state = process.next_state(state, random)) {
                time_h = process.leaves_at_h(state, time_h, random);
                for (; look < out.size() && static_cast<double>(look) / looks_per_hour < time_h; ++look) {
                    out[look] += process.share(state) < 1 ? 1.0 / histories : 0;
                    halved[look] += process.share(state) == 0.5 ? 1.0 / histories : 0;
                }
                if (process.share(state) == 1 && std::isfinite(time_h)) failures += 1.0 / histories;
            }
        }
    }

    static Approx near(double probability) {
        return Approx(probability)
            .epsilon(0)
            .margin(1e-9 + 4.5 * std::sqrt(probability * (1 - probability) / histories));
    }
};

}  // namespace

TEST_CASE(
    "a unit with hourly rates is out with just that rate at every instant, and fails as often as it should") {
    const std::vector<double> rates{0.1, 0.6, 0.6, 0.05, 0, 0.3, 1, 1, 0, 1, 0.2, 0.9};
    const double mttr_h = GENERATE(0.0, 0.5, 30.0);
    const bool is_derated = GENERATE(false, true);
    Unit unit{.capacity_mw = 80, .outage_rate = 0.01, .mttr_h = mttr_h, .outage_rates = shared_series(rates)};
    if (is_derated) unit.derated_states = {{40, 0.03}};
    std::vector<std::size_t> hours(rates.size() + 2);  // The last rate holds past its end.
    std::iota(hours.begin() + 1, hours.end(), 0);
    hours.front() = 5;

    const HourlyCounts counts(unit, hours);
    double failures = 0;
    for (std::size_t i = 0; i < hours.size(); ++i) {
        const double rate = value_at(unit.outage_rates, hours[i]);
        for (std::size_t look = i * HourlyCounts::looks_per_hour;
             look < (i + 1) * HourlyCounts::looks_per_hour; ++look) {
            CAPTURE(mttr_h, is_derated, look);
            CHECK(counts.out[look] == HourlyCounts::near(rate));
            CHECK(counts.halved[look] == HourlyCounts::near(is_derated ? 0.75 * rate : 0));
        }
        const double before = value_at(unit.outage_rates, hours[i == 0 ? 0 : i - 1]);
        if (mttr_h > 0) {
            failures += std::max(rate - before, 0.0) + (rate < 1 ? rate / mttr_h : 0);
        } else if (i > 0) {
            failures += (1 - before) * rate;
        }
    }
    CHECK(counts.failures == Approx(failures).epsilon(0.01));
}

TEST_CASE("units of one column and one repair time share a process, whatever their size") {
    const Unit unit{
        .capacity_mw = 80, .outage_rate = 0.1, .mttr_h = 5, .outage_rates = shared_series({0.1, 0.2})};
    Unit other = unit;
    other.capacity_mw = 10;
    other.outage_rate = 0;
    CHECK(shares_hourly_process(unit, other));
    SECTION("another repair time") {
        other.mttr_h = 6;
    }
    SECTION("another column") {
        other.outage_rates = shared_series({0.1, 0.3});
    }
    SECTION("a derated state") {
        other.derated_states = {{5, 0.1}};
    }
    CHECK_FALSE(shares_hourly_process(unit, other));
}
