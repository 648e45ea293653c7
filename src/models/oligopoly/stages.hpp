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
    ChosenHours(const System& system, const Parameters& parameters);

    HourRange all;
    std::vector<HourRange> windows;
    std::vector<std::string> labels;  ///< Of the windows, as the user wrote them.
    bool with_variance = true;        ///< False for a default window that is too long.
    HourRange joint;                  ///< From the first to the second of `joint_hours`.
};

/// The costly stage: all that depends on no price.
class Outlook {
public:
    Outlook(const System& system, const Parameters& parameters);

    const Market& market() const { return *market_; }
    const ChosenHours& hours() const { return hours_; }
    const Solver& solver() const { return solver_; }

    /// The same object for the same hours. What its numbers rest on is noted in `result`.
    Window& window(HourRange hours, Result& result);

private:
    std::unique_ptr<const Market> market_;
    Solver solver_;
    ChosenHours hours_;
    std::optional<std::string> step_note_;
    std::deque<Window> windows_;
};

/// The moderate stage: the prices of one way of competing.
class Pricing {
public:
    Pricing(const Market& market, const Parameters& parameters);

    /// The curves at `equivalent_load`, which is upper, lower or exact.
    HourlyCurves curves(const Market& market, Window& window, const std::string& equivalent_load) const;
    const Competition& competition() const { return competition_; }
    const std::string& equivalent_load() const { return equivalent_load_; }

    /// Of one of the chosen windows, at the parameters' own equivalent load.
    const AveragePrice& average_price(Outlook& outlook, std::size_t window, Result& result);

private:
    Competition competition_;
    std::string equivalent_load_;
    std::vector<std::optional<AveragePrice>> averages_;
};

/// Notes how the covariances between hours were found, if that is not what `method` says.
void note_fallback(const Outlook& outlook, const std::optional<Basis>& basis, Result& result);

/// Notes a variance that the Edgeworth expansion has made negative, and that is written as 0.
void note_negative_variance(const PriceDistribution& price, Result& result);

}  // namespace meritsweep::oligopoly
