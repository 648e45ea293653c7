#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "models/oligopoly/window.hpp"

namespace meritsweep::oligopoly {

/// The hours that the parameters pick. Throws ParameterError if they do not suit the system.
struct ChosenHours {
    explicit ChosenHours(const Scenario& scenario);

    HourRange all;
    std::vector<HourRange> windows;
    std::vector<std::string> labels;  ///< Of the windows, as the user wrote them.
    bool with_variance = true;        ///< False for a default window that is too long.
    HourRange joint;                  ///< From the first to the second of `joint_hours`.
};

/// The costly stage: all that depends on no price.
class Outlook {
public:
    explicit Outlook(const Scenario& scenario);

    const Market& market() const { return *market_; }
    const ChosenHours& hours() const { return hours_; }
    const Solver& solver() const { return solver_; }

    /// The same object for the same hours. What its numbers rest on is noted in `result`.
    Window& window(HourRange hours, Result& result);

    /// For a large market under method exact, with the same notes; otherwise null.
    const MarginalBands* bands(Result& result);

private:
    bool has_bands() const { return market_->is_large && solver_.method == Method::exact; }
    const StepError& band_error();

    std::unique_ptr<const Market> market_;
    Solver solver_;
    ChosenHours hours_;
    double rough_step_mw_ = 0;  ///< The largest step of a convolution that is not exact.
    std::optional<StepError> band_error_;
    std::vector<std::string> notes_;
    std::deque<Window> windows_;
};

/// The moderate stage: the prices of one way of competing.
class Pricing {
public:
    explicit Pricing(const Scenario& scenario);

    HourlyCurves curves(const Market& market, Window& window, EquivalentLoad at) const;
    const Competition& competition() const { return competition_; }
    EquivalentLoad own_load() const { return own_load_; }

    /// The outlook's bands, if all hours of a ladder have the same prices: those of `curves_of`.
    const MarginalBands* bands(Outlook& outlook, Result& result) const;
    ByBidding<PriceCurve> curves_of(const Ladder& ladder, EquivalentLoad at) const;

    /// Of the hourly expected prices against the observed ones.
    const ByBidding<PriceErrorFigures>& errors(const Scenario& scenario, Outlook& outlook, Result& result);

    /// Of one of the chosen windows, at the parameters' own equivalent load.
    const AveragePrice& average_price(Outlook& outlook, std::size_t window, Result& result);

private:
    /// The expected price of every hour studied.
    const ByBidding<std::vector<double>>& hourly_means(Outlook& outlook, Result& result);
    AveragePrice mean_alone(Outlook& outlook, HourRange window, Result& result);

    Competition competition_;
    std::optional<ByBidding<std::vector<double>>> hourly_means_;
    EquivalentLoad own_load_;
    std::optional<ByBidding<PriceErrorFigures>> errors_;
    std::vector<std::optional<AveragePrice>> averages_;
};

/// Notes how the covariances between hours were found, if that is not what `method` says.
void note_fallback(const Outlook& outlook, const std::optional<Basis>& basis, Result& result);

/// Notes a variance that the Edgeworth expansion has made negative, and that is written as 0.
void note_negative_variance(const PriceDistribution& price, Result& result);

}  // namespace meritsweep::oligopoly
