#include "plan/scenario_column.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/names.hpp"
#include "core/text.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

/// "Cost scale.Gas" gives "cost_scale.Gas": what follows the dot is the user's own name.
std::string spelt_as_parameter(const std::string& header, const std::vector<ParameterSpec>& known) {
    std::string name;
    for (const auto& part : split(header, '.')) {
        std::string word = lower_case(trimmed(part));
        std::ranges::replace(word, ' ', '_');
        name += name.empty() ? word : "." + (find_parameter(known, name) != nullptr ? part : word);
    }
    return name;
}

bool is_per_fuel(const ParameterSpec& spec) {
    return spec.unit.ends_with("/unit of fuel");
}

/// A parameter without a unit is a share or a factor. One whose unit is not known takes no other.
Measure measure_of(const ParameterSpec& spec) {
    const std::string unit = spec.unit.empty() ? "pu" : is_per_fuel(spec) ? "$/fuel" : spec.unit;
    return measure_named(unit == "°" ? "deg" : unit)
        .value_or(Measure{.top = {Measure::Dimension::other, spec.unit}});
}

/// Whether the row's numbers need no converting. The kW of `capacity_scale.PV kW` belongs to the name, and a
/// percentile counts up to 100 itself.
bool stands_as_written(const std::optional<Measure>& stated, const std::string& name,
                       const ParameterSpec& spec) {
    if (!stated) return false;
    if (names_percentages(stated->written) && spec.unit.empty() && spec.range.high == 100) return true;
    const auto own = measure_in(name);
    return own && same_name(own->written, stated->written);
}

/// Scenarios are read before the systems, of which each may count its fuel in another unit.
void warn_of_fuel_unit(const InputTable& table, std::size_t row, const Measure& stated,
                       const std::string& name, Inputs& inputs) {
    const std::string per = stated.bottom.base.empty() ? stated.written.substr(stated.written.find('/') + 1)
                                                       : std::string(stated.bottom.base);
    inputs.warn(
        table.where(row),
        fmt::format("{0} is given per {1}, and is not converted to the heat rates' unit. The costs are "
                    "wrong unless the heat rates are in {1} of fuel per MWh. Give the price in their "
                    "unit, under a header that states none.",
                    name, per));
}

}  // namespace

std::string parameter_of_header(const std::string& header, const std::vector<ParameterSpec>& known) {
    std::string whole = spelt_as_parameter(header, known);
    const auto stated = measure_in(header);
    if (!stated) return whole;
    const bool in_brackets =
        header.ends_with("(" + stated->written + ")") || header.ends_with("[" + stated->written + "]");
    // A technology or a fuel may have any name, so that only brackets set a unit apart from it.
    if (find_parameter(known, whole) != nullptr && !(in_brackets && stated->is_certain)) return whole;
    std::string stem = spelt_as_parameter(stated->stem, known);
    if (find_parameter(known, stem) != nullptr) return stem;
    for (const bool is_exact : {true, false}) {
        for (const auto& spec : known) {
            const auto own = measure_in(spec.name);
            if (!own || own->stem != stem) continue;
            const auto factor = factor_between(*stated, measure_of(spec));
            if (factor && factor->is_one() == is_exact) return spec.name;
        }
    }
    return whole;
}

SampledParameter read_scenario_column(const InputTable& table, std::size_t column, const std::string& name,
                                      const ParameterSpec& spec, Inputs& inputs) {
    const bool numeric = spec.kind == ParameterKind::real || spec.kind == ParameterKind::whole;
    const WantedUnit wanted{measure_of(spec)};
    const std::optional<Measure>* last_stated = nullptr;
    bool as_written = false;
    SampledParameter parameter{.name = name, .distribution = "values"};
    for (std::size_t row = 0; row < table.rows(); ++row) {
        if (const auto& stated = table.stated_unit(row, column); numeric && &stated != last_stated) {
            last_stated = &stated;
            as_written = stands_as_written(stated, name, spec);
            table.read_in(column, as_written ? WantedUnit{} : wanted);
            if (stated && !as_written && is_per_fuel(spec) &&
                stated->bottom.dimension != Measure::Dimension::none)
                warn_of_fuel_unit(table, row, *stated, name, inputs);
            if (stated && !as_written && names_percentages(stated->written))
                inputs.note(table.where(row), name + " is converted from per cent (× 0.01).");
        }
        std::string text(table.text(row, column));
        if (numeric) {
            text =
                format_number(as_written && !text.empty() ? table.unconverted_number(row, column, spec.range)
                                                          : table.number(row, column, spec.range));
        }
        try {
            parameter.values.push_back(parse_parameter(spec, name, text));
        } catch (const ParameterError& error) {
            table.fail(row, error.what());
        }
    }
    return parameter;
}

}  // namespace meritsweep
