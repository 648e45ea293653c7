#pragma once

#include <cstddef>
#include <vector>

#include "models/adequacy/indices.hpp"

namespace meritsweep::adequacy {

/// Of a zone, or of the whole system, in one simulated year.
struct Losses {
    Indices indices;
    double events = 0;
    double loss_days = 0;
};

/// All that went wrong in one simulated year.
struct SimulatedYear {
    struct Hour {
        std::size_t hour;  ///< Among those studied.
        HourRisk lost;
    };

    /// A stretch of time in which some zone is short.
    struct Event {
        double length_h = 0;
        double size_mwh = 0;
    };

    struct LinkHours {
        double full_h = 0;
        double out_h = 0;
    };

    std::size_t weather_year = 0;
    Losses whole;
    std::vector<Losses> zones;
    std::vector<LinkHours> links;
    std::vector<Hour> hours;    ///< Those with a loss.
    std::vector<Event> events;  ///< Those that begin in the year, cut at its end.
};

/// A time in which neither load nor capacity changes. It lies within one slot of a `SlotCalendar`.
struct Span {
    std::size_t block = 0;
    std::size_t slot = 0;
    double from_h = 0;
    double to_h = 0;

    double length_h() const { return to_h - from_h; }
};

/// Makes a year's record from its shortfalls, which come in order of time. Those of slot 0 only tell that an
/// event is already under way.
class YearLog {
public:
    YearLog(std::size_t zones, std::size_t links);

    void begin(std::size_t weather_year);
    void add_to_zone(std::size_t zone, const Span& span, double shortfall_mw, bool is_peak) {
        add(span, shortfall_mw, is_peak, last_in_zone_[zone], year_.zones[zone]);
    }
    void add_to_whole(const Span& span, double shortfall_mw, bool is_peak);
    SimulatedYear::LinkHours& link(std::size_t link) { return year_.links[link]; }

    const SimulatedYear& year() const { return year_; }

private:
    struct LastLoss {
        double ended_h = -1;
        std::size_t block = 0;
    };

    static void add(const Span& span, double shortfall_mw, bool is_peak, LastLoss& last, Losses& losses);

    SimulatedYear year_;
    LastLoss last_;
    std::vector<LastLoss> last_in_zone_;
};

}  // namespace meritsweep::adequacy
