#include "system/digest.hpp"

#include <ranges>
#include <type_traits>
#include <utility>

#include "core/text.hpp"
#include "system/load_model.hpp"

namespace meritsweep {
namespace {

// The binding does not compile unless the list names every member, and each that is named is added.
#define ADD_MEMBERS(Type, ...)             \
    void add(const Type& whole) {          \
        const auto& [__VA_ARGS__] = whole; \
        add_each(__VA_ARGS__);             \
    }

// The same, with a digest for each member.
#define DIGEST_MEMBERS(Type, ...)                                     \
    std::map<std::string, std::string> by_member(const Type& whole) { \
        const auto& [__VA_ARGS__] = whole;                            \
        return digest_each(split(#__VA_ARGS__, ','), __VA_ARGS__);    \
    }

/// Writes values as bytes from which they could be read back, so that different values give different bytes.
class Digester {
public:
    DIGEST_MEMBERS(System, name, where, currency, units, loads, plants, storage, backstop, zones, links,
                   buses, lines, fuels, co2_price, scarcity_curve, reserve_mw, operation_keys,
                   operation_fault, weather_years, scenario_count, scenario_hours, observed_price,
                   observed_by_zone, observed_generation)

private:
    template <class T>
    std::string digest(const T& value) {
        std::string outer = std::exchange(bytes_, {});
        add(value);
        return content_hash(std::exchange(bytes_, std::move(outer)));
    }

    template <class... Values>
    std::map<std::string, std::string> digest_each(const std::vector<std::string>& names,
                                                   const Values&... values) {
        std::map<std::string, std::string> digests;
        (digests.emplace(trimmed(names[digests.size()]), digest(values)), ...);
        return digests;
    }

    template <class... Values>
    void add_each(const Values&... values) {
        (add(values), ...);
    }

    template <class Number>
    std::enable_if_t<std::is_arithmetic_v<Number> || std::is_enum_v<Number>> add(const Number& number) {
        bytes_.append(reinterpret_cast<const char*>(&number), sizeof number);
    }

    template <std::ranges::contiguous_range Items>
    void add(const Items& items) {
        add(items.size());
        for (const auto& item : items) add(item);
    }

    void add(const std::vector<double>& series) {
        bytes_ +=
            content_hash({reinterpret_cast<const char*>(series.data()), series.size() * sizeof(double)});
    }

    template <class T>
    void add(const std::optional<T>& value) {
        add(value.has_value());
        if (value) add(*value);
    }

    /// Thousands of units may share one series.
    template <class T>
    void add(const std::shared_ptr<const T>& value) {
        add(value != nullptr);
        if (!value) return;
        std::string& known = shared_[value.get()];
        if (known.empty()) known = digest(*value);
        bytes_ += known;
    }

    /// Fuels are only looked up by name, so the order of the file's keys or columns means nothing.
    void add(std::vector<Fuel> fuels) {
        std::ranges::sort(fuels, {}, &Fuel::name);
        add(fuels.size());
        for (const Fuel& fuel : fuels) add(fuel);
    }

    // Only the message of an error has these.
    void add(const Location& /*place*/) {}
    void add(const InputError& /*error*/) {}

    ADD_MEMBERS(HourRange, begin, end)
    ADD_MEMBERS(Timeline, hours, start_utc_s, utc_offset_s, time_zone)
    ADD_MEMBERS(Series, timeline, names, columns)

    ADD_MEMBERS(CapacityState, capacity_mw, probability)
    ADD_MEMBERS(OfferSegment, width_mw, price, heat_rate)
    ADD_MEMBERS(StartCost, after_h, cost, fuel)
    ADD_MEMBERS(CommitmentState, on, hours, output_mw)
    ADD_MEMBERS(Operation, min_mw, max_mw, cost_at_min_per_h, segments, ramp_mw_per_h, start_limit_mw,
                stop_limit_mw, min_up_h, min_down_h, start_costs, stop_cost, must_run, fast_start, initial,
                has_curve, own_min_mw, fuel_at_min_per_h, fuel_price, floor_mw, ceiling_mw)
    ADD_MEMBERS(OutageCurve, temperatures, rates, hourly_temperature)
    ADD_MEMBERS(Unit, name, row, copy, capacity_mw, cost_per_mwh, outage_rate, derated_states, mttr_h,
                planned_outages, technology, owner, zone, bus, flexible, must_run_mw, fuel, heat_rate,
                co2_t_per_mwh, co2_surcharge, fuel_price, co2_price, availability, must_run, outage_rates,
                outage_curve, operation, is_added, runs_last)

    ADD_MEMBERS(LoadCorrelation, per_hour, matrix)
    ADD_MEMBERS(LoadDay, number, load_mw, temperature)
    ADD_MEMBERS(TemperatureResponse, intercept_mw, slope, added_slope, knee, coefficients, coldest, warmest)
    ADD_MEMBERS(LoadModel, kind, responses, residual_sd_mw, rho, noise_variance, sd_mw, correlation)
    ADD_MEMBERS(FittedLoad, model, history, fitted_days, test_days, has_temperature, knee, day,
                forecast_temperature, scale)
    ADD_MEMBERS(Load, name, timeline, mean_mw, sd_mw, correlation, by_zone, fitted)

    ADD_MEMBERS(Uncertainty, error_mw, scenarios_mw)
    ADD_MEMBERS(Zone, name, observed_price, observed_daily_price, load_uncertainty, first_member, named_at)
    ADD_MEMBERS(Bus, name, zone, load_share)
    ADD_MEMBERS(Branch, from, to, reactance)
    ADD_MEMBERS(Line, name, branch, capacity_mw)
    ADD_MEMBERS(Failures, rate, mttr_h)
    ADD_MEMBERS(Link, name, from, to, loss, capacity_mw, is_of_lines, line, failures, has_capacity_series,
                from_bus, to_bus)
    ADD_MEMBERS(Plant, name, column, technology, kind, zone, bus, capacity_mw, forecast_mw, uncertainty)
    ADD_MEMBERS(Storage, name, technology, zone, turbine_mw, pump_mw, energy_mwh, efficiency, initial_mwh,
                inflow_mwh, is_added, failures, bus)
    ADD_MEMBERS(Fuel, name, price)
    ADD_MEMBERS(YearOutages, outage_rates, outage_curve)
    ADD_MEMBERS(WeatherYear, name, weight, load, plants, zone_fault, outages)
    ADD_MEMBERS(Backstop, price, capacity_mw)
    ADD_MEMBERS(ScarcityStep, reserve_mw, adder)
    ADD_MEMBERS(ObservedGeneration, zone, technology, energy_mwh)

    std::string bytes_;
    std::map<const void*, std::string> shared_;
};

#undef ADD_MEMBERS
#undef DIGEST_MEMBERS

}  // namespace

std::map<std::string, std::string> part_digests(const System& system) {
    auto digests = Digester().by_member(system);
    digests.erase("name");
    digests.erase("where");
    return digests;
}

}  // namespace meritsweep
