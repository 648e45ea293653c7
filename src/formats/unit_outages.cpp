#include "formats/unit_outages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "calendar/time_text.hpp"
#include "core/text.hpp"
#include "formats/columns.hpp"

namespace meritsweep {
namespace {

/// The units that share each name, for tables that refer to them.
class UnitsByName {
public:
    explicit UnitsByName(std::vector<Unit>& units) {
        for (auto& unit : units) copies_[unit.name].push_back(&unit);
    }

    const std::vector<Unit*>& named_in(const InputTable& table, std::size_t row, std::size_t column) const {
        const std::string name(table.text(row, column));
        if (const auto found = copies_.find(name); found != copies_.end()) return found->second;
        std::vector<std::string> names;
        for (const auto& entry : copies_) names.push_back(entry.first);
        const auto near = nearest(name, names);
        table.fail(row, fmt::format("there is no unit called \"{}\". {}", name,
                                    near ? fmt::format("Did you mean {}?", *near)
                                         : "Expected a name from the table of units."));
    }

private:
    std::map<std::string, std::vector<Unit*>> copies_;
};

/// `states` add up to `total`, which is 1 but for rounding.
void set_states(Unit& unit, const std::map<double, double>& states, double total) {
    unit.outage_rate = 0;
    unit.derated_states.clear();
    for (const auto& [capacity_mw, probability] : states) {
        if (capacity_mw == unit.capacity_mw) continue;
        if (capacity_mw == 0) {
            unit.outage_rate = probability / total;
        } else {
            unit.derated_states.push_back({capacity_mw, probability / total});
        }
    }
}

std::size_t whole_number(const InputTable& table, std::size_t row, std::size_t column, std::size_t most) {
    const Range range = at_least(1).up_to(static_cast<double>(most));
    const double number = table.number(row, column);
    if (!range.contains(number) || number != std::trunc(number)) {
        table.fail(row, fmt::format("{} is {}, but it must be {}.", table.headers()[column],
                                    format_number(number), describe(range, true)));
    }
    return static_cast<std::size_t>(number);
}

/// The hours of the local day that a cell names.
HourRange hours_of_day(const InputTable& table, std::size_t row, std::size_t column,
                       const Timeline& timeline) {
    const auto number = day_number_of(table.text(row, column).substr(0, 10));
    const HourRange day = number ? timeline.hours_of_day(*number) : HourRange();
    if (day.size() == 0) {
        table.fail(row, fmt::format("{} is \"{}\", but it must be a day of the load, from {} to {}.",
                                    table.headers()[column], table.text(row, column), timeline.date(0),
                                    timeline.date(timeline.hours - 1)));
    }
    return day;
}

HourRange outage_hours(const InputTable& table, std::size_t row, const Timeline& timeline) {
    HourRange hours;
    if (const auto first_day = table.find(planned_columns.first_day.name);
        !table.text(row, first_day).empty() && first_day) {
        if (!timeline.start_utc_s) {
            table.fail(
                row, "the outage has dates, but the load's hours have none. Give first_hour and last_hour.");
        }
        hours = {hours_of_day(table, row, *first_day, timeline).begin,
                 hours_of_day(table, row, table.require(planned_columns.last_day.name), timeline).end};
    } else {
        hours = {whole_number(table, row, table.require(planned_columns.first_hour.name), timeline.hours) - 1,
                 whole_number(table, row, table.require(planned_columns.last_hour.name), timeline.hours)};
    }
    if (hours.end <= hours.begin) table.fail(row, "the outage ends before it begins. Swap the two ends.");
    return hours;
}

std::vector<HourRange> merged(std::vector<HourRange> outages) {
    std::ranges::sort(outages, {}, &HourRange::begin);
    std::vector<HourRange> apart;
    for (const HourRange outage : outages) {
        if (apart.empty() || apart.back().end < outage.begin) apart.push_back(outage);
        apart.back().end = std::max(apart.back().end, outage.end);
    }
    return apart;
}

}  // namespace

Failures failures_of(const std::string& name, const char* kind, const OutageFigures& figures,
                     const Location& where, Inputs& inputs) {
    const double mttf_h = figures.mttf_h.value_or(0);
    const double mttr_h = figures.mttr_h.value_or(0);
    const double rate_of_times = mttr_h > 0 ? mttr_h / (mttf_h + mttr_h) : 0;
    if (!figures.rate) {
        if (!figures.mttf_h || !figures.mttr_h) {
            throw InputError(where, fmt::format("{} has no outage rate. Give forced_outage_rate (0 for a {} "
                                                "that never fails), or both mttf_h and mttr_h.",
                                                name, kind));
        }
        if (mttf_h == 0 && mttr_h > 0) {
            throw InputError(where, fmt::format("mttf_h is 0, so {} would never run. Give its mean time to "
                                                "failure, or a forced_outage_rate.",
                                                name));
        }
        return {rate_of_times, mttr_h};
    }
    const double rate = *figures.rate;
    // Published tables write 0 for a time that is not known.
    if (mttf_h == 0) return {rate, mttr_h};
    if (!figures.mttr_h) return {rate, rate < 1 ? mttf_h * rate / (1 - rate) : 0};
    // A rate printed to three decimals, beside times in whole hours, is within this.
    if (std::abs(rate_of_times - rate) > 0.0005 + 0.02 * rate) {
        inputs.warn(where,
                    fmt::format("{} has forced_outage_rate {}, but mttf_h {} and mttr_h {} give {:.3g}. "
                                "The forced_outage_rate and mttr_h are used, and mttf_h is not.",
                                name, format_number(rate), format_number(mttf_h), format_number(mttr_h),
                                rate_of_times));
    }
    return {rate, mttr_h};
}

void set_outages(Unit& unit, const OutageFigures& figures, const Location& where, Inputs& inputs) {
    const Failures failures = failures_of(unit.name, "unit", figures, where, inputs);
    unit.outage_rate = failures.rate;
    unit.mttr_h = failures.mttr_h;
}

void read_unit_states(const InputTable& table, std::vector<Unit>& units) {
    const std::size_t name = table.require(state_columns.unit.name);
    const std::size_t capacity = table.require(state_columns.capacity_mw.name);
    const std::size_t probability = table.require(state_columns.probability.name);
    const UnitsByName by_name(units);
    struct Listed {
        std::size_t first_row;
        std::map<double, double> states;
    };
    std::map<std::string_view, Listed> listed;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const Unit& unit = *by_name.named_in(table, row, name).front();
        const double capacity_mw = table.number(row, capacity, state_columns.capacity_mw.range);
        if (capacity_mw > unit.capacity_mw) {
            table.fail(row,
                       fmt::format("capacity_mw is {}, but {} has only {} MW.", format_number(capacity_mw),
                                   unit.name, format_number(unit.capacity_mw)));
        }
        // The states of a combined cycle may be listed by machine, so that a capacity comes up twice.
        listed.try_emplace(unit.name, Listed{row, {}}).first->second.states[capacity_mw] +=
            table.number(row, probability, state_columns.probability.range);
    }
    for (const auto& [unit_name, entry] : listed) {
        double total = 0;
        for (const auto& state : entry.states) total += state.second;
        if (std::abs(total - 1) > 1e-5) {
            table.fail(
                entry.first_row,
                fmt::format("the state probabilities of {} add up to {:.8g}, but they must add up to 1. "
                            "List every state, full and no capacity included.",
                            unit_name, total));
        }
        for (Unit* unit : by_name.named_in(table, entry.first_row, name))
            set_states(*unit, entry.states, total);
    }
}

void read_planned_outages(const InputTable& table, const Timeline& timeline, std::vector<Unit>& units) {
    const std::size_t name = table.require(planned_columns.unit.name);
    const auto copy = table.find(planned_columns.copy.name);
    const UnitsByName by_name(units);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto& copies = by_name.named_in(table, row, name);
        const HourRange hours = outage_hours(table, row, timeline);
        if (copy && !table.text(row, copy).empty()) {
            copies[whole_number(table, row, *copy, copies.size()) - 1]->planned_outages.push_back(hours);
        } else {
            for (Unit* unit : copies) unit->planned_outages.push_back(hours);
        }
    }
    for (auto& unit : units) unit.planned_outages = merged(std::move(unit.planned_outages));
}

}  // namespace meritsweep
