#include "models/oligopoly/stages.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace meritsweep::oligopoly {
namespace {

constexpr std::size_t longest_default_window = 168;

HourRange joint_hours(const Parameters& parameters, HourRange all) {
    std::vector<HourRange> hours;
    for (const std::string& text : parameters.list("joint_hours")) {
        hours.push_back(parse_hour_range("joint_hours", text, all));
    }
    if (hours.size() != 2 || hours[0].size() != 1 || hours[1].size() != 1 ||
        hours[0].begin >= hours[1].begin) {
        throw ParameterError(
            "joint_hours",
            fmt::format("joint_hours is \"{}\", but it must be two hours, the earlier one first, "
                        "such as [7, 12].",
                        parameters.text("joint_hours")));
    }
    return {hours[0].begin, hours[1].end};
}

}  // namespace

ChosenHours::ChosenHours(const System& system, const Parameters& parameters)
    : all(chosen_hours(system, parameters)) {
    if (parameters.has("windows")) {
        labels = parameters.list("windows");
        for (const std::string& text : labels) windows.push_back(parse_hour_range("windows", text, all));
    } else {
        windows.push_back(all);
        labels.push_back(to_text(all));
        with_variance = all.size() <= longest_default_window;
    }
    joint = parameters.has("joint_hours") ? joint_hours(parameters, all) : windows.front();
}

Outlook::Outlook(const System& system, const Parameters& parameters)
    : market_(std::make_unique<Market>(system, parameters)), solver_(parameters), hours_(system, parameters) {
    if (solver_.method != Method::exact) return;
    if (const CapacityStep step = capacity_step(market_->units); !step.exact) {
        step_note_ = fmt::format(
            "oligopoly convolves capacities in steps of {} MW, which keeps each unit's mean.", step.mw);
    }
}

Window& Outlook::window(HourRange hours, Result& result) {
    const auto found = std::ranges::find(windows_, hours, &Window::hours);
    Window& window = found != windows_.end() ? *found : windows_.emplace_back(*market_, solver_, hours);
    if (step_note_) result.note(*step_note_);
    if (window.has_negative_probabilities()) {
        result.note(
            "Warning: the Edgeworth expansion gives some marginal units negative probabilities, so "
            "oligopoly's prices may be far off. It needs many units; use method: exact.");
    }
    return window;
}

Pricing::Pricing(const Market& market, const Parameters& parameters)
    : competition_(market, parameters), equivalent_load_(parameters.text("equivalent_load")) {}

HourlyCurves Pricing::curves(const Market& market, Window& window, const std::string& equivalent_load) const {
    HourlyCurves curves;
    if (equivalent_load == "exact") {
        const PaddedMatrix& equivalent_mw = window.mean_equivalent_mw();
        for (std::size_t i = 0; i < equivalent_mw.rows(); ++i) {
            curves.sets.push_back(price_curves(market, competition_, equivalent_mw[i]));
        }
    } else {
        curves.sets.push_back(
            price_curves(market, competition_, equivalent_load_bound(market, equivalent_load == "lower")));
    }
    return curves;
}

const AveragePrice& Pricing::average_price(Outlook& outlook, std::size_t window, Result& result) {
    const ChosenHours& chosen = outlook.hours();
    Window& hours = outlook.window(chosen.windows[window], result);
    averages_.resize(chosen.windows.size());
    std::optional<AveragePrice>& average = averages_[window];
    if (!average)
        average =
            hours.average_price(curves(outlook.market(), hours, equivalent_load_), chosen.with_variance);
    if (!chosen.with_variance) {
        result.note(
            "The load is longer than 168 hours, so oligopoly gives only the mean of its average price. "
            "For the variance, VaR and CVaR, set windows, such as [\"1-24\"].");
    }
    note_fallback(outlook, average->basis, result);
    for (const PriceDistribution& price : average->by_bidding) note_negative_variance(price, result);
    return *average;
}

void note_fallback(const Outlook& outlook, const std::optional<Basis>& basis, Result& result) {
    if (!basis || (basis->method == outlook.solver().method && basis->step_mw == 0)) return;
    result.note(
        fmt::format("The exact two-hour distribution is too costly here, so oligopoly takes the covariances "
                    "between hours from {}. Single hours and means are exact.",
                    basis->step_mw > 0 ? fmt::format("capacities rounded to {} MW", basis->step_mw)
                                       : "the Edgeworth expansion"));
    if (!basis->is_doubtful) return;
    result.note(
        "Warning: the Edgeworth expansion fits this fleet poorly, so oligopoly's variance over a window may "
        "be far off. Raise exact_work, shorten the window, or use method: monte_carlo.");
}

void note_negative_variance(const PriceDistribution& price, Result& result) {
    if (!price.was_negative) return;
    result.note("Warning: the Edgeworth expansion gives a negative variance, which oligopoly writes as 0.");
}

}  // namespace meritsweep::oligopoly
