#include "tabular/table/conversion.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"
#include "tabular/inputs.hpp"

namespace meritsweep {
namespace {

/// What `stated` would be if it were written with care, given that it stands for `wanted`.
Measure as_meant(Measure stated, const Measure& wanted, bool is_hourly) {
    using enum Measure::Dimension;
    const auto is_per_hour = [](const Measure& measure) {
        return measure.bottom.dimension == time && measure.bottom.size == 60;
    };
    if (is_hourly && (wanted.is(power) || wanted.is(energy))) {
        if (stated.top.dimension == power && is_per_hour(stated)) stated.bottom = {};
        if (stated.is(power) || stated.is(energy)) stated.top.dimension = wanted.top.dimension;
    }
    if (is_per_hour(wanted) && stated.bottom.dimension == none) stated.bottom = wanted.bottom;
    if (wanted.is(money) && stated.bottom.dimension == other) stated.bottom = {};  // "$/start".
    if (stated.top.dimension == unnamed && wanted.top.dimension == money) stated.top = wanted.top;
    const auto whole = stated.bottom.dimension;
    if (wanted.is(share) && stated.top.dimension == whole && whole != other) {  // "kW/kWp", "h/yr".
        return {{share, wanted.top.base, stated.top.exponent - stated.bottom.exponent,
                 stated.top.size / stated.bottom.size}};
    }
    return stated;
}

/// "$", "$/MW" and "per MWh" say nothing against a price per MWh.
bool says_nothing_new(const Measure& stated, const Measure& wanted) {
    using enum Measure::Dimension;
    if (stated.top.exponent != 0 || stated.bottom.exponent != 0 || wanted.bottom.dimension == none)
        return false;
    const auto per = stated.bottom.dimension;
    if (stated.top.dimension == unnamed || stated.top.dimension == other) return per == energy;
    return stated.top.dimension == money && wanted.top.dimension == money &&
           (per == none || (per == power && wanted.bottom.dimension != time));
}

/// Whether a user's `scale` already converts by `size`. One near 1 only adjusts. A large one on kW makes MW
/// of one roof's or one household's profile.
bool includes_conversion(double scale, double size) {
    if (size <= 1e-3 && scale > 10) return true;
    const double decades = std::log10(size), scaled = std::log10(scale);
    return scale > 0 && decades * scaled > 0 && std::abs(scaled) > std::min(1.0, 0.49 * std::abs(decades));
}

/// "MW", "MMBtu/MWh", "whole money per MWh".
std::string converted_name(const Measure& stated, const Measure& wanted) {
    using enum Measure::Dimension;
    const auto name = [](const Measure::Term& own, const Measure::Term& other) {
        return own.dimension == fuel ? other.base : own.base;
    };
    const auto top = name(wanted.top, stated.top), bottom = name(wanted.bottom, stated.bottom);
    if (wanted.top.dimension == money)
        return bottom.empty() ? "units of the currency" : fmt::format("units of the currency per {}", bottom);
    if (wanted.top.exponent != 0) return wanted.written;
    return bottom.empty() ? std::string(top) : fmt::format("{}/{}", top, bottom);
}

}  // namespace

bool is_same_factor(double first, double second) {
    return std::abs(first - second) <= 1e-3 * second;
}

std::optional<Factor> factor_for(const Measure& stated, const WantedUnit& wanted) {
    const auto target = wanted.measure ? wanted.measure : usual_measure(stated);
    if (!target) return Factor{};
    if (const auto factor = factor_between(as_meant(stated, *target, wanted.is_hourly), *target))
        return factor;
    // The kg of "CO2 (kg)" is no name, but what it is for is not said.
    const bool is_same_top =
        stated.top.dimension == target->top.dimension || (stated.top.dimension == Measure::Dimension::heat &&
                                                          target->top.dimension == Measure::Dimension::fuel);
    if (is_same_top && stated.top.exponent != 0) return {};
    if (!stated.is_certain || says_nothing_new(stated, *target)) return Factor{};
    return {};
}

Factor settle_conversion(const std::string& name, const Measure& stated, const WantedUnit& wanted,
                         const std::string& advice, const Location& where, Inputs& inputs) {
    const auto target = wanted.measure ? wanted.measure : usual_measure(stated);
    if (!target) {
        if (stated.top.dimension == Measure::Dimension::other && stated.bottom.exponent != 0) {
            inputs.warn(
                where, fmt::format("{} is in {}, which is not known, so its numbers are not converted.", name,
                                   stated.written));
        }
        return {};
    }
    const auto factor = factor_for(stated, wanted);
    if (!factor) {
        throw InputError(
            where, fmt::format(
                       "{} is in {}, which cannot be converted to {}. {}", name, stated.written,
                       converted_name({.top = {.base = "fuel"}, .bottom = {.base = "unit of fuel"}}, *target),
                       advice));
    }
    if (factor->is_one()) return {};
    const double size = factor->size();
    const std::string units = fmt::format("from {} to {}", stated.written, converted_name(stated, *target));
    const std::string scale = format_number(wanted.scale);
    if (is_same_factor(wanted.scale, size)) {
        inputs.note(where, fmt::format("the scale of {} converts {} {}, and nothing more is applied.", scale,
                                       name, units));
        return {};
    }
    if (includes_conversion(wanted.scale, size)) {
        inputs.warn(
            where, fmt::format("the scale of {} is taken to convert {} {} as well, and nothing more is "
                               "applied. To convert first and then scale, name the unit with the key `unit`.",
                               scale, name, units));
        return {};
    }
    const std::string done = fmt::format("{} is converted {} (× {:.6g})", name, units, size);
    inputs.note(where, done + ".");
    if (wanted.scale != 1) {
        inputs.warn(where, fmt::format("{}, and also multiplied by the scale of {}. {}", done, scale,
                                       "A series says whether to convert with the key `unit`."));
    }
    return *factor;
}

}  // namespace meritsweep
