#include "tabular/series/value_units.hpp"

#include <fmt/format.h>

#include "core/names.hpp"
#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/header.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

std::optional<std::size_t> column_of_units(const InputTable& table, const Node& options) {
    const Node* by = options.find("by");
    for (const char* name :
         {"unit", "units", "uom", "unit of measure", "unit of measurement", "einheit", "unité", "unidad"}) {
        const auto found = matching_headers(table.headers(), name);
        if (found.size() != 1 || (by != nullptr && table.find(by->text()) == found[0])) continue;
        // Generating units have such a column, too.
        for (std::size_t row = 0; row < std::min<std::size_t>(table.rows(), 100); ++row) {
            const auto unit = measure_named(table.text(row, found[0]));
            if (unit && usual_measure(*unit)) return found[0];
        }
    }
    return {};
}

void warn_of_unit_in_titles(const InputTable& given, const SeriesRequest& request, const Node& options,
                            Inputs& inputs) {
    const WantedUnit wanted{measure_named(request.unit), true};
    if (!wanted.measure || request.callers_scale != 1 || options.find("scale") != nullptr ||
        options.find("unit") != nullptr || column_of_units(given, options))
        return;
    const auto is_of_the_kind = [&](const std::optional<Measure>& unit) {
        return unit && unit->is_certain && factor_for(*unit, wanted);
    };
    for (std::size_t column = 0; column < given.headers().size(); ++column) {
        if (is_of_the_kind(given.stated_unit(0, column))) return;
    }
    if (is_of_the_kind(measure_in(given.text(0, 0)))) return;
    for (const auto& title : given.titles()) {
        const auto unit = measure_in(title);
        if (!unit || !is_of_the_kind(unit) || factor_for(*unit, wanted).value_or(Factor()).is_one()) continue;
        inputs.warn(given.header_location(),
                    fmt::format("the lines above the header speak of {}, but the values are read as they "
                                "stand. Name their unit with the key `unit`.",
                                unit->written));
        return;
    }
}

ValueUnits::ValueUnits(const InputTable& table, std::size_t column, const RowGroup& group,
                       const RowTimes& times, const SeriesRequest& request, const Node& options,
                       Inputs& inputs)
    : table_(table),
      column_(column),
      name_(group.name.empty() ? table.headers()[column] : group.name),
      in_name_(group.name.empty() ? measure_in(name_, table.headers()) : group.unit),
      times_(times),
      request_(request),
      options_(options),
      inputs_(inputs),
      units_column_(column_of_units(table, options)) {}

const ValueUnits::Reading& ValueUnits::of_row(std::size_t row) {
    const auto& stated = table_.stated_unit(row, column_);
    const bool is_stated = stated && stated->is_certain;
    const auto cell = is_stated ? "" : table_.text(row, units_column_);
    const std::pair<const void*, std::string_view> key{&stated, cell};
    if (const auto known = readings_.find(key); known != readings_.end()) return known->second;
    const Location where =
        cell.empty() ? Location{table_.where(row).file, table_.header_location().line} : table_.where(row);
    const auto in_cell = measure_named(cell);
    if (!cell.empty() && !in_cell && options_.find("unit") == nullptr && !request_.unit.empty())
        table_.fail(row, fmt::format("the unit {} is not known. Name the values' unit with the key `unit`.",
                                     in_quotes(cell)));
    const Reading reading = settle(is_stated ? stated : in_cell ? in_cell : in_name_, row, where);
    if (times_.step_s != hour_s && !readings_.empty() &&
        readings_.begin()->second.is_amount != reading.is_amount) {
        throw InputError(where,
                         fmt::format("{} is an energy in some rows and not in others. Say with the key "
                                     "`unit` what it is in all of them.",
                                     name_));
    }
    return readings_[key] = reading;
}

std::string ValueUnits::name() const {
    if (!is_converted_ || !in_name_ || in_name_->stem.empty()) return name_;
    const auto usual = measure_in(request_.usual_column);
    const bool is_usual = usual && !matching_headers({in_name_->stem}, usual->stem).empty();
    return is_usual ? request_.usual_column : in_name_->stem;
}

bool ValueUnits::adds_up(const Measure& stated, WantedUnit& wanted, const Location& where) const {
    if (const Node* rule = options_.find("aggregate")) return rule->choice({"mean", "sum"}) == "sum";
    const bool wants_energy = !wanted.measure || wanted.measure->is(Measure::Dimension::power) ||
                              wanted.measure->is(Measure::Dimension::energy);
    if (!stated.is(Measure::Dimension::energy) || !wants_energy) return false;
    if (times_.step_s == hour_s) return true;  // A stretch may still have shorter steps.
    const double steps = static_cast<double>(hour_s) / static_cast<double>(times_.step_s);
    if (is_same_factor(wanted.scale, steps) ||
        is_same_factor(wanted.scale, steps * factor_for(stated, wanted).value_or(Factor()).size())) {
        inputs_.note(where, fmt::format("the scale of {} turns the {} of each step of {} into an hour's.",
                                        format_number(wanted.scale), stated.written, name_));
        wanted.scale /= steps;
        return false;
    }
    if (times_.step_s > hour_s) {
        if (!times_.whole_days) return false;  // Hours are missing.
        throw InputError(
            where,
            fmt::format("{} is in {}, and its rows are days or longer. Set the key `aggregate` to sum "
                        "if each is the energy until the next row, or to mean if it is that of each hour.",
                        name_, stated.written));
    }
    inputs_.note(where, fmt::format("{} is an energy in {}, so the steps of each hour are added up.", name_,
                                    stated.written));
    return true;
}

/// The scale makes a power of them.
Factor ValueUnits::of_shares(const Measure& stated, bool is_from_user, std::size_t row,
                             const Location& where) const {
    if (!names_percentages(stated.written) || table_.text(row, column_).ends_with('%')) return {};
    if (is_from_user) return {-2};
    inputs_.warn(where, fmt::format("{} is in per cent, but the scale multiplies its numbers as they stand. "
                                    "If the scale is the capacity, also set the key `unit` to percent.",
                                    name_));
    return {};
}

ValueUnits::Reading ValueUnits::settle(const std::optional<Measure>& in_header, std::size_t row,
                                       const Location& where) {
    WantedUnit wanted{measure_named(request_.unit), true, request_.callers_scale};
    if (const Node* scale = options_.find("scale")) wanted.scale *= scale->number(above(0));
    auto stated = in_header;
    const Node* rule = options_.find("aggregate");
    const bool is_summed = rule != nullptr && rule->choice({"mean", "sum"}) == "sum";
    const bool scales_a_power =
        (wanted.scale != 1 || options_.find("scale") != nullptr) && request_.unit.starts_with("MW");
    const Node* unit = options_.find("unit");
    const auto named = unit != nullptr ? measure_named(unit->text()) : stated;
    if (scales_a_power && named && named->is(Measure::Dimension::share))
        return {of_shares(*named, unit != nullptr, row, where), is_summed};
    if (unit != nullptr) {
        stated = named;
        if (!stated)
            unit->fail(fmt::format("unit is {}, but it must be one such as kW, MW, GWh, EUR/MWh or ct/kWh.",
                                   in_quotes(unit->text())));
        wanted.scale = 1;
    } else if (stated) {
        // CAISO calls its column of prices MW; and a scale makes MW of shares, or of any other measure.
        const bool is_only_a_name =
            !stated->is_certain || find_name(request_.names, name_) ||
            ((wanted.scale != 1 || (stated->stem.empty() && request_.unit.starts_with('$'))) &&
             !factor_for(*stated, wanted));
        if (is_only_a_name) stated.reset();
    }
    if (!stated) return {.is_amount = is_summed};
    Reading reading{.is_amount = adds_up(*stated, wanted, where)};
    const char* advice = names_percentages(stated->written)
                             ? "Set the key `unit` to percent, and the key `scale` to the capacity in MW."
                         : factor_for(*stated, {measure_named("pu")})
                             ? "Set the key `scale` to the capacity in MW."
                             : "Choose another with the key `column` or, if the header is wrong, name the "
                               "unit with the key `unit`.";
    reading.factor = settle_conversion(name_, *stated, wanted, advice, where, inputs_);
    is_converted_ = is_converted_ || !reading.factor.is_one();
    return reading;
}

}  // namespace meritsweep
