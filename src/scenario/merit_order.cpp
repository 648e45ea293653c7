#include "scenario/merit_order.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace meritsweep {
namespace {

/// Each once, and without those that hold one value.
std::vector<const std::vector<double>*> series_of(const std::vector<Unit>& units) {
    std::set<const std::vector<double>*> all;
    for (const Unit& unit : units) {
        for (const auto* series : {unit.fuel_price.get(), unit.co2_price.get(), unit.availability.get(),
                                   unit.must_run.get(), unit.outage_rates.get()}) {
            if (series != nullptr && series->size() > 1 && unit.capacity_mw > 0) all.insert(series);
        }
    }
    return {all.begin(), all.end()};
}

void add_periods(const std::vector<const std::vector<double>*>& series, HourRange run, std::size_t first_hour,
                 std::vector<Period>& periods) {
    if (series.empty()) {
        Period& period = periods.emplace_back(run.size());
        return std::iota(period.begin(), period.end(), run.begin - first_hour);
    }
    std::map<std::vector<double>, std::size_t> period_of;
    auto current = period_of.end();
    std::vector<double> values(series.size());
    for (std::size_t hour = run.begin; hour < run.end; ++hour) {
        std::ranges::transform(series, values.begin(),
                               [hour](const auto* one) { return (*one)[std::min(hour, one->size() - 1)]; });
        if (current == period_of.end() || current->first != values)
            current = period_of.try_emplace(values, periods.size()).first;
        if (current->second == periods.size()) periods.emplace_back();
        periods[current->second].push_back(hour - first_hour);
    }
}

/// Visits the stacks `first` to `last`. `table` holds all but the units between them.
/// A unit with must-run output enters earlier stacks with that output and later ones whole. Halving on such
/// units gives each stack its table without deconvolution, which would lose the tails.
bool visit_between(const std::vector<const Unit*>& units, std::size_t first, std::size_t last,
                   CapacityTable table, const StackVisitor& visit) {
    const auto add_whole = [&](std::size_t i) {
        if (units[i] != nullptr) table.add(units[i]->states());
    };
    std::vector<std::size_t> must_run;
    for (std::size_t i = first; i < last; ++i) {
        if (units[i] != nullptr && units[i]->must_run_mw > 0) must_run.push_back(i);
    }
    if (must_run.empty()) {
        for (std::size_t stack = first; stack < last; add_whole(stack++)) {
            if (!visit(stack, table)) return false;
        }
        return visit(last, table);
    }
    const std::size_t middle = must_run[must_run.size() / 2];
    CapacityTable earlier = table;
    for (const std::size_t i : must_run) {
        if (i >= middle) earlier.add(units[i]->must_run_states());
    }
    if (!visit_between(units, first, middle, std::move(earlier), visit)) return false;
    for (std::size_t i = first; i <= middle; ++i) add_whole(i);
    return visit_between(units, middle + 1, last, std::move(table), visit);
}

/// With any must-run output as one more state, and every state that hourly outage rates may bring.
FleetStates states_in(const std::vector<Unit>& units, std::size_t hour) {
    FleetStates fleet;
    fleet.reserve(units.size());
    for (const Unit& unit : units) {
        auto& states = fleet.emplace_back(unit.outage_rates ? unit.as_in(hour).states_with_rate(0.5)
                                                            : unit.states_at(hour));
        const double must_run_mw = std::min(unit.must_run_at(hour), states.back().capacity_mw);
        if (must_run_mw > 0) states.push_back({must_run_mw, 1});
    }
    return fleet;
}

/// By insertion, unless that proves to be slow.
void sort_nearly_sorted(std::vector<Offer>& offers) {
    const auto is_before = [](const Offer& one, const Offer& other) {
        return one.cost_per_mwh < other.cost_per_mwh ||
               (one.cost_per_mwh == other.cost_per_mwh && one.index < other.index);
    };
    auto moves_left = static_cast<std::ptrdiff_t>(64 * offers.size());
    for (auto next = offers.begin(); next != offers.end(); ++next) {
        if (next == offers.begin() || !is_before(*next, next[-1])) continue;
        const Offer offer = *next;
        const auto place = std::upper_bound(offers.begin(), next, offer, is_before);
        if ((moves_left -= next - place) < 0) return std::sort(offers.begin(), offers.end(), is_before);
        std::move_backward(place, next, next + 1);
        *place = offer;
    }
}

}  // namespace

std::vector<Period> alike_hours(const std::vector<Unit>& units, HourRange hours) {
    std::vector<Period> periods;
    add_periods(series_of(units), hours, hours.begin, periods);
    return periods;
}

std::vector<Period> periods_of(const std::vector<Unit>& units, HourRange hours) {
    const auto series = series_of(units);
    std::vector<Period> periods;
    for (const HourRange run : maintenance_periods(units, hours))
        add_periods(series, run, hours.begin, periods);
    return periods;
}

bool sizes_vary(const std::vector<Unit>& units) {
    return std::ranges::any_of(units, [](const Unit& unit) { return unit.availability || unit.must_run; });
}

std::vector<CapacityStep> steps_by_period(const std::vector<Unit>& units, std::size_t first_hour,
                                          const std::vector<Period>& periods, const TableDemand& demand) {
    const auto step_of = [&](const Period& period) {
        return choose_step(states_in(units, first_hour + period.front()), demand);
    };
    std::vector<CapacityStep> steps(periods.size());
    if (sizes_vary(units)) {
        std::ranges::transform(periods, steps.begin(), step_of);
    } else if (!periods.empty()) {
        std::ranges::fill(steps, step_of(periods.front()));
    }
    return steps;
}

std::vector<double> MeritOrder::stack_prices() const {
    std::vector<double> prices(size() + 1);
    std::ranges::transform(offers, prices.begin() + 1, &Offer::cost_per_mwh);
    return prices;
}

MeritOrders::MeritOrders(const std::vector<Unit>& units, double backstop_price)
    : are_all_alike_(std::ranges::all_of(units,
                                         [](const Unit& unit) {
                                             return unit.capacity_mw > 0 && !unit.capacity_varies() &&
                                                    unit.planned_outages.empty();
                                         })),
      order_{.backstop_price = backstop_price} {
    all_.reserve(units.size());
    for (std::size_t i = 0; i < units.size(); ++i) all_.push_back({&units[i], i});
}

const std::vector<Offer>& MeritOrders::all_by_cost(std::size_t hour) {
    for (Offer& offer : all_) offer.cost_per_mwh = offer.unit->cost_at(hour);
    sort_nearly_sorted(all_);
    return all_;
}

const MeritOrder& MeritOrders::in(std::size_t hour) {
    order_.offers = all_by_cost(hour);
    if (are_all_alike_) return order_;
    order_.own_units.clear();
    for (Offer& offer : order_.offers) {
        if (offer.unit->capacity_varies())
            offer.unit =
                order_.own_units.emplace_back(std::make_shared<const Unit>(offer.unit->as_in(hour))).get();
    }
    std::erase_if(order_.offers, [hour](const Offer& offer) {
        return offer.unit->capacity_mw <= 0 || offer.unit->is_planned_out(hour);
    });
    return order_;
}

MeritOrder merit_order(const std::vector<Unit>& units, std::size_t hour, double backstop_price) {
    return MeritOrders(units, backstop_price).in(hour);
}

void visit_stacks(const std::vector<const Unit*>& units, double step_mw, const TableLimits& limits,
                  const StackVisitor& visit) {
    visit_between(units, 0, units.size(), CapacityTable(step_mw, limits), visit);
}

}  // namespace meritsweep
