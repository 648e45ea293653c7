#include "tabular/series/value_units.hpp"

#include <fmt/core.h>

#include "core/names.hpp"
#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/encoding.hpp"
#include "tabular/table/header.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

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
      inputs_(inputs) {}

const ValueUnits::Reading& ValueUnits::of_row(std::size_t row) {
    const auto& stated = table_.stated_unit(row, column_);
    if (const auto known = readings_.find(&stated); known != readings_.end()) return known->second;
    const Location header{table_.where(row).file, table_.header_location().line};
    const Reading reading = settle(stated && stated->is_certain ? stated : in_name_, header);
    if (!readings_.empty() && readings_.begin()->second.is_amount != reading.is_amount) {
        throw InputError(
            header, fmt::format("{} is an energy in one of the files and not in another. Say with the key "
                                "`unit` what it is in all of them.",
                                name_));
    }
    return readings_[&stated] = reading;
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
    if (!stated.is(Measure::Dimension::energy) || !wants_energy || times_.step_s == hour_s) return false;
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

ValueUnits::Reading ValueUnits::settle(const std::optional<Measure>& in_header, const Location& where) {
    WantedUnit wanted{measure_named(request_.unit), true, request_.callers_scale};
    if (const Node* scale = options_.find("scale")) wanted.scale *= scale->number(above(0));
    auto stated = in_header;
    if (const Node* unit = options_.find("unit")) {
        stated = measure_named(unit->text());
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
    if (!stated) {
        const Node* rule = options_.find("aggregate");
        return {.is_amount = rule != nullptr && rule->choice({"mean", "sum"}) == "sum"};
    }
    Reading reading{.is_amount = adds_up(*stated, wanted, where)};
    reading.factor = settle_conversion(name_, *stated, wanted,
                                       stated->is(Measure::Dimension::share)
                                           ? "Give what the shares are of, in MW, with the key `scale`."
                                           : "Choose another with the key `column` or, if the header is "
                                             "wrong, name the unit with the key `unit`.",
                                       where, inputs_);
    is_converted_ = is_converted_ || !reading.factor.is_one();
    return reading;
}

}  // namespace meritsweep
