#include "models/adequacy/year_log.hpp"

#include <algorithm>

namespace meritsweep::adequacy {

YearLog::YearLog(std::size_t zones, std::size_t links) : last_in_zone_(zones) {
    year_.zones.resize(zones);
    year_.links.resize(links);
}

void YearLog::begin(std::size_t weather_year) {
    year_.weather_year = weather_year;
    year_.whole = {};
    std::ranges::fill(year_.zones, Losses());
    std::ranges::fill(year_.links, SimulatedYear::LinkHours());
    year_.hours.clear();
    year_.events.clear();
    last_ = {};
    std::ranges::fill(last_in_zone_, LastLoss());
}

void YearLog::add(const Span& span, double shortfall_mw, bool is_peak, LastLoss& last, Losses& losses) {
    if (span.slot > 0) {
        const double length_h = span.length_h();
        losses.indices.add({length_h, is_peak ? length_h : 0, shortfall_mw * length_h}, 1);
        losses.events += last.ended_h == span.from_h ? 0 : 1;
        losses.loss_days += last.block == span.block ? 0 : 1;
    }
    last = {span.to_h, span.block};
}

void YearLog::add_to_whole(const Span& span, double shortfall_mw, bool is_peak) {
    const bool begins = last_.ended_h != span.from_h;
    add(span, shortfall_mw, is_peak, last_, year_.whole);
    if (span.slot == 0) return;
    if (year_.hours.empty() || year_.hours.back().hour != span.slot - 1)
        year_.hours.push_back({span.slot - 1, {}});
    year_.hours.back().lost.lolp += span.length_h();
    year_.hours.back().lost.unserved_mw += shortfall_mw * span.length_h();
    if (begins) year_.events.emplace_back();
    if (year_.events.empty()) return;
    year_.events.back().length_h += span.length_h();
    year_.events.back().size_mwh += shortfall_mw * span.length_h();
}

}  // namespace meritsweep::adequacy
