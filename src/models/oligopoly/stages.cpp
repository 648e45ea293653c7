#include "models/oligopoly/stages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "models/oligopoly/marginal_bands.hpp"
#include "models/oligopoly/marginal_unit.hpp"

namespace meritsweep::oligopoly {
namespace {

constexpr std::size_t longest_default_window = 168;

HourRange chosen_joint_hours(const Texts& texts, HourRange all) {
    std::vector<HourRange> hours;
    for (const std::string& text : texts) hours.push_back(parse_hour_range(joint_hours.name, text, all));
    if (hours.size() != 2 || hours[0].size() != 1 || hours[1].size() != 1 ||
        hours[0].begin >= hours[1].begin) {
        throw ParameterError(
            "joint_hours",
            fmt::format("joint_hours is \"{}\", but it must be two hours, the earlier one first, "
                        "such as [7, 12].",
                        join(texts, ",")));
    }
    return {hours[0].begin, hours[1].end};
}

}  // namespace

ChosenHours::ChosenHours(const Scenario& scenario) : all(scenario.hours()), labels(scenario[price_windows]) {
    for (const std::string& text : labels)
        windows.push_back(parse_hours(price_windows.name, text, scenario.timeline(), all));
    if (windows.empty()) {
        windows.push_back(all);
        labels.push_back(to_text(all));
        with_variance = all.size() <= longest_default_window;
    }
    joint = scenario[joint_hours].empty() ? windows.front() : chosen_joint_hours(scenario[joint_hours], all);
}

Outlook::Outlook(const Scenario& scenario)
    : market_(std::make_unique<Market>(scenario)), solver_(scenario), hours_(scenario) {
    bool backstop_is_cheaper = false;
    for (const Ladder& ladder : market_->ladders) {
        if (!ladder.step.exact && solver_.method == Method::exact)
            rough_step_mw_ = std::max(rough_step_mw_, ladder.step.mw);
        backstop_is_cheaper = backstop_is_cheaper || ladder.costs[ladder.units.size()] > ladder.costs.back();
    }
    if (backstop_is_cheaper)
        notes_.emplace_back(
            "Warning: some units cost more than the backstop. oligopoly still calls on the backstop last, so "
            "a shortage lowers the price.");
    for (std::size_t hour = hours_.all.begin; hour < hours_.all.end; ++hour) {
        const HourLoad load = market_->net_load(hour);
        if (market_->has_position_zero(hour) || load.mean_mw > 3 * load.sd_mw) continue;
        notes_.emplace_back(
            "Where a profile's net load may fall below 0, oligopoly takes the cheapest unit as marginal, as "
            "the thesis does. production_cost gives a price of 0 there.");
        break;
    }
}

Window& Outlook::window(HourRange hours, Result& result) {
    const auto found = std::ranges::find(windows_, hours, &Window::hours);
    Window& window = found != windows_.end() ? *found : windows_.emplace_back(*market_, solver_, hours);
    for (const std::string& note : notes_) result.note(note);
    if (rough_step_mw_ > 0)
        result.note(step_note("oligopoly", rough_step_mw_,
                              {{"a mean price", has_bands() ? band_error() : window.step_error()}}));
    if (window.has_negative_probabilities()) {
        result.note(
            "Warning: the Edgeworth expansion gives some marginal units negative probabilities, so "
            "oligopoly's prices may be far off. It needs many units; use method: exact.");
    }
    return window;
}

const MarginalBands* Outlook::bands(Result& result) {
    if (!has_bands()) return nullptr;
    window(hours_.all, result);
    return &market_->bands();
}

/// Of the hours' Bertrand means.
const StepError& Outlook::band_error() {
    if (band_error_) return *band_error_;
    const auto costs = [](const Ladder& ladder) { return std::vector<PriceCurve>(1, ladder.costs); };
    const std::vector<double> own = market_->bands().mean_prices(costs).front();
    const std::vector<double> coarser = MarginalBands(*market_, Steps::coarser).mean_prices(costs).front();
    StepError error;
    for (std::size_t i = 0; i < own.size(); ++i) error.add(own[i], coarser[i]);
    return band_error_.emplace(error);
}

Pricing::Pricing(const Scenario& scenario)
    : competition_{scenario[shared::firms], market_slope(scenario), scenario[shared::forward_share],
                   scenario[pdfcr], scenario[ownership_parameter]},
      own_load_(scenario[equivalent_load]) {}

HourlyCurves Pricing::curves(const Market& market, Window& window, EquivalentLoad at) const {
    HourlyCurves curves;
    if (at == EquivalentLoad::exact) {
        const PaddedMatrix& equivalent_mw = window.mean_equivalent_mw();
        for (std::size_t i = 0; i < equivalent_mw.rows(); ++i)
            curves.sets.push_back(
                price_curves(market.ladder_at(window.hours().begin + i), competition_, equivalent_mw[i]));
        return curves;
    }
    for (const Ladder* ladder : window.ladders()) curves.sets.push_back(curves_of(*ladder, at));
    curves.set_of_hour = window.ladder_of_hour();
    return curves;
}

ByBidding<PriceCurve> Pricing::curves_of(const Ladder& ladder, EquivalentLoad at) const {
    return price_curves(ladder, competition_, equivalent_load_bound(ladder, at == EquivalentLoad::lower));
}

const MarginalBands* Pricing::bands(Outlook& outlook, Result& result) const {
    return own_load_ == EquivalentLoad::exact ? nullptr : outlook.bands(result);
}

const ByBidding<std::vector<double>>& Pricing::hourly_means(Outlook& outlook, Result& result) {
    Window& all = outlook.window(outlook.hours().all, result);
    if (hourly_means_) return *hourly_means_;
    ByBidding<std::vector<double>> means;
    if (const MarginalBands* banded = bands(outlook, result)) {
        std::ranges::move(banded->mean_prices([&](const Ladder& ladder) {
            ByBidding<PriceCurve> own = curves_of(ladder, own_load_);
            return std::vector(std::make_move_iterator(own.begin()), std::make_move_iterator(own.end()));
        }),
                          means.begin());
        return hourly_means_.emplace(std::move(means));
    }
    const HourlyCurves hourly = curves(outlook.market(), all, own_load_);
    for (std::size_t i = 0; i < all.hours().size(); ++i) {
        const std::vector<double> probabilities = position_probabilities(all.survival()[i]);
        for (std::size_t b = 0; b < means.size(); ++b)
            means[b].push_back(
                std::transform_reduce(probabilities.begin(), probabilities.end(), hourly[i][b].begin(), 0.0));
    }
    return hourly_means_.emplace(std::move(means));
}

const ByBidding<PriceErrorFigures>& Pricing::errors(const Scenario& scenario, Outlook& outlook,
                                                    Result& result) {
    const ByBidding<std::vector<double>>& means = hourly_means(outlook, result);
    if (errors_) return *errors_;
    std::ranges::transform(means, errors_.emplace().begin(), [&](const auto& prices) {
        return price_errors(scenario, outlook.hours().all, prices);
    });
    return *errors_;
}

AveragePrice Pricing::mean_alone(Outlook& outlook, HourRange window, Result& result) {
    const std::vector<double> weights = outlook.market().load_weights(window);
    AveragePrice average;
    for (std::size_t b = 0; b < bidding_names.size(); ++b) {
        const auto means =
            std::span(hourly_means(outlook, result)[b]).subspan(window.begin - outlook.hours().all.begin);
        average.by_bidding[b].mean =
            std::transform_reduce(weights.begin(), weights.end(), means.begin(), 0.0);
    }
    return average;
}

const AveragePrice& Pricing::average_price(Outlook& outlook, std::size_t window, Result& result) {
    const ChosenHours& chosen = outlook.hours();
    Window& hours = outlook.window(chosen.windows[window], result);
    averages_.resize(chosen.windows.size());
    std::optional<AveragePrice>& average = averages_[window];
    if (!average && !chosen.with_variance && bands(outlook, result) != nullptr)
        average = mean_alone(outlook, hours.hours(), result);
    if (!average)
        average = hours.average_price(curves(outlook.market(), hours, own_load_), chosen.with_variance);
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
    if (!basis) return;
    if (basis->is_unsettled) {
        result.note(
            "Warning: oligopoly's sum over bands of units did not settle, so its variance over a window may "
            "be off by more than 0.1%. Check it with method: monte_carlo.");
    }
    if (basis->is_of_scores) {
        return result.note(
            "The merit order changes within a window, or must-run output shapes it, so oligopoly takes the "
            "covariances between hours from an expansion of their normal scores. Single hours and means do "
            "not rest on this.");
    }
    if (basis->method == outlook.solver().method && basis->step_mw == 0) return;
    if (basis->method == Method::monte_carlo) {
        result.note(
            "The merit order changes within a window, or must-run output shapes it, so oligopoly simulates "
            "the covariances between hours; samples and seed apply. Single hours and means are not "
            "simulated.");
        if (!basis->is_doubtful) return;
        return result.note(
            "Warning: the simulation has too few of the rare dear hours, so oligopoly's variance over a "
            "window may be far off. Check it with method: monte_carlo and more samples.");
    }
    result.note(
        fmt::format("The exact two-hour distribution is too costly here, so oligopoly takes the covariances "
                    "between hours from {}. Single hours and means do not rest on this.",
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
