#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "system/unit.hpp"

namespace meritsweep {

/// Some hours, counted from the first one studied, in rising order.
using Period = std::vector<std::size_t>;

/// The hours in which every unit has the same cost, availability, outage rate and must-run output.
std::vector<Period> alike_hours(const std::vector<Unit>& units, HourRange hours);

/// Those, cut wherever a planned outage begins or ends. Each period has one merit order.
std::vector<Period> periods_of(const std::vector<Unit>& units, HourRange hours);

/// Whether capacities or must-run outputs change between hours. If not, all periods have one step.
bool sizes_vary(const std::vector<Unit>& units);

/// How each period's tables hold the capacities and must-run outputs. The periods count from `first_hour`.
std::vector<CapacityStep> steps_by_period(const std::vector<Unit>& units, std::size_t first_hour,
                                          const std::vector<Period>& periods, const TableDemand& demand);

struct Offer {
    const Unit* unit = nullptr;  ///< With the hour's capacities.
    std::size_t index = 0;       ///< In the fleet.
    double cost_per_mwh = 0;
};

/// The units in service, cheapest first. Stack k holds all that the first k of them have available, and
/// the must-run output of the others. The price is `price(k)` if stack k is the first to meet the load.
struct MeritOrder {
    std::vector<Offer> offers;
    double backstop_price = 0;
    std::vector<std::shared_ptr<const Unit>>
        own_units;  ///< Those whose capacities vary; others are the fleet's.

    std::size_t size() const { return offers.size(); }
    double price(std::size_t stack) const {
        if (stack == 0) return 0;
        return stack <= size() ? offers[stack - 1].cost_per_mwh : backstop_price;
    }
    /// `price(k)` for every stack k.
    std::vector<double> stack_prices() const;
    /// How much the price rises when the stack falls short of the load.
    double rise(std::size_t stack) const { return price(stack + 1) - price(stack); }
};

/// The merit orders of one hour after another. Each is sorted from the last, which is nearly the same.
/// Hours are those of the whole load, and equal costs keep the fleet's order.
class MeritOrders {
public:
    /// `units` must outlive the object, and the orders that it gives.
    MeritOrders(const std::vector<Unit>& units, double backstop_price);

    /// Valid until the next call.
    const MeritOrder& in(std::size_t hour);

    /// Every unit of the fleet as it is there, in service or not. Valid until the next call.
    const std::vector<Offer>& all_by_cost(std::size_t hour);

private:
    std::vector<Offer> all_;
    bool are_all_alike_;  ///< In service in every hour, with the same capacity.
    MeritOrder order_;
};

/// For a single hour.
MeritOrder merit_order(const std::vector<Unit>& units, std::size_t hour, double backstop_price);

/// Is given each stack's number and the table of its capacity, in order, until it answers false.
using StackVisitor = std::function<bool(std::size_t stack, const CapacityTable&)>;

/// A null among the `units` has no capacity.
void visit_stacks(const std::vector<const Unit*>& units, double step_mw, const TableLimits& limits,
                  const StackVisitor& visit);

}  // namespace meritsweep
