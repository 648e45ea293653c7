#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "core/reused.hpp"
#include "models/pool/periods.hpp"
#include "scenario/node_view.hpp"

namespace meritsweep::pool {

/// The periods that have one offer curve, cleared. Nothing here depends on `firms` or `hhi`.
struct Part {
    std::span<const std::size_t> hours;  ///< Of each period, from the first one studied.
    double share = 0;                    ///< Of all the periods.
    double hhi = 0;
    PeriodTotals totals;
    std::vector<double> mean_costs;  ///< Of each period; only if there are observed prices.
};

struct Cleared {
    HourRange hours;
    std::vector<Part> parts;
    std::vector<std::string> notes;
};

/// Clears a scenario's periods. If they all have one offer curve, what it gives is kept for the next point.
class PoolClearing {
public:
    /// Valid until the next call.
    Cleared clear(const Scenario& scenario);

    /// Valid until the next call.
    const Firms& firms(const Scenario& scenario, std::size_t hour);

private:
    struct Fleet {
        std::vector<Unit> units;
        std::vector<std::vector<std::size_t>> periods;
        std::vector<CapacityStep> large_steps;  ///< By period; empty unless the fleet is taken as large.
        std::optional<MeritOrders> orders;
        std::size_t hour = 0;  ///< That `offers` and `firms` are of.
        std::optional<OfferCurve> offers;
        std::optional<OutageRisk> risk;  ///< Of the last hour whose units needed a whole table of their own.
        std::size_t risk_hour = 0;
        std::optional<Firms> firms;
        Ownership ownership = Ownership::symmetric;
    };

    /// The periods of one offer curve, and their net loads.
    struct Loads {
        std::size_t period = 0;
        std::vector<std::size_t> hours;
        std::vector<double> mw;
    };

    Fleet& fleet(const Scenario& scenario);
    std::vector<Loads> loads_by_curve(const Scenario& scenario);
    static const CapacityStep& convolve(Fleet& own, const Market& market,
                                        const std::vector<Clearing>& clearings, bool is_first,
                                        PeriodTotals& totals);

    Reused<Fleet> fleet_{Stage::system};
    Reused<std::vector<Loads>> loads_{Stage::costly};
};

}  // namespace meritsweep::pool
