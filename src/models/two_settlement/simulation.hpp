#pragma once

#include <vector>

#include "models/two_settlement/cvar_offer.hpp"
#include "models/two_settlement/market.hpp"
#include "models/two_settlement/scenarios.hpp"
#include "models/two_settlement/standard_order.hpp"

namespace meritsweep::two_settlement {

/// All that a run of the markets needs, but the wind farms' offers.
struct Setup {
    const System* system = nullptr;
    std::vector<Plant> plants;  ///< Without their series.
    std::vector<Bus> buses;
    Grid grid;
    FileOrder file_order;  ///< For the tables.
    Days period;
    Outlook forecast;
    std::vector<Outlook> scenarios;
    std::vector<std::size_t> farms;  ///< The plants that are wind farms.
    double reserve_share = 0;
    std::size_t real_time_horizon_h = 3;
    SearchLimits limits;

    double load_mw(const Outlook& outlook, std::size_t bus, std::size_t hour) const {
        return buses[bus].load_share * outlook.load_mw[buses[bus].zone][hour];
    }
};

Setup set_up(const Scenario& scenario);

/// Day-ahead offers, by farm and hour.
struct WindOffers {
    std::vector<std::vector<LinearOffer>> curves;
    int segments = 1;  ///< Into which the market cuts a sloping curve.
};

/// One day's day-ahead market, over its whole horizon.
struct DayAheadSolve {
    double objective = 0;
    double bound = 0;
    double gap = 0;
};

struct RealTimeRun {
    std::vector<ClearedHour> hours;  ///< The first hour of each market.
    std::vector<double> gaps;
};

struct Simulation {
    WindOffers offers;
    std::vector<DayAheadSolve> days;
    std::vector<ClearedHour> day_ahead;  ///< The days joined, and then the last one's lookahead.
    std::vector<RealTimeRun> real_time;  ///< By scenario.
};

/// Clears each day ahead, and then each scenario hour by hour. Every schedule is audited. Throws
/// EvaluationError, naming the day and scenario.
Simulation simulate(const Setup& setup, WindOffers offers);

}  // namespace meritsweep::two_settlement
