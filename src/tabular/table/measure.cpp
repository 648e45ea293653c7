#include "tabular/table/measure.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"

namespace meritsweep {
namespace {

std::optional<Factor> factor_between_terms(const Measure::Term& from, const Measure::Term& to) {
    using enum Measure::Dimension;
    if (to.dimension == fuel) {
        if (from.dimension == energy || from.dimension == heat) return Factor{from.exponent};
        if (from.dimension == mass || from.dimension == other) return Factor{};
        return {};
    }
    // A fuel's heat may be given in MWh, but electricity is not given in Btu.
    if (from.dimension != to.dimension && (from.dimension != energy || to.dimension != heat)) return {};
    return Factor{from.exponent - to.exponent, from.size, to.size};
}

}  // namespace

double Factor::size() const {
    return exponent == 0 ? times / over : std::pow(10.0, exponent) * times / over;
}

double Factor::applied_to(double number) const {
    if (exponent != 0 && std::isfinite(number)) {
        const std::string text = format_number(number);
        const std::size_t mark = text.find('e');
        const int own = mark == std::string::npos ? 0 : std::stoi(text.substr(mark + 1));
        number = parse_number(fmt::format("{}e{}", text.substr(0, mark), own + exponent))
                     .value_or(number * std::pow(10.0, exponent));
    }
    return times == over ? number : number * times / over;
}

std::optional<Measure> measure_named(std::string_view unit) {
    const bool over_fuel = unit == "$/fuel", of_fuel = unit == "fuel/MWh";
    auto measure = measure_in(fmt::format("({})", over_fuel ? "$/MWh" : of_fuel ? "MWh/MWh" : unit));
    if (!measure || (!over_fuel && !of_fuel && measure->written != unit)) return {};
    if (over_fuel || of_fuel) (of_fuel ? measure->top : measure->bottom) = {Measure::Dimension::fuel};
    measure->written = unit;
    measure->is_certain = true;
    return measure;
}

std::optional<Measure> usual_measure(const Measure& stated) {
    using enum Measure::Dimension;
    if (stated.is(power)) return measure_named("MW");
    if (stated.is(energy)) return measure_named("MWh");
    const auto per = stated.bottom.dimension;
    if (stated.top.dimension == money && (per == energy || per == heat)) return measure_named("$/fuel");
    return {};
}

std::optional<Factor> factor_between(const Measure& from, const Measure& to) {
    const auto top = factor_between_terms(from.top, to.top);
    const auto bottom = factor_between_terms(from.bottom, to.bottom);
    if (!top || !bottom) return {};
    return Factor{top->exponent - bottom->exponent, top->times * bottom->over, top->over * bottom->times};
}

}  // namespace meritsweep
