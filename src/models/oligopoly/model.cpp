#include "models/oligopoly/model.hpp"

#include <fmt/core.h>

#include "core/reused.hpp"
#include "models/oligopoly/spec.hpp"
#include "models/oligopoly/stages.hpp"
#include "models/oligopoly/tables.hpp"
#include "models/ownership.hpp"
#include "models/scenario_units.hpp"

namespace meritsweep {
namespace {

using oligopoly::Outlook;
using oligopoly::Pricing;

/// A window's true quantiles need the average price of every sample in memory: about 70 bytes each.
void check_samples(const Parameters& parameters, std::size_t windows) {
    const auto most_samples = static_cast<std::int64_t>(30'000'000 / windows);
    if (parameters.text("method") != "monte_carlo" || parameters.whole("samples") <= most_samples) return;
    throw ParameterError("samples",
                         fmt::format("samples is {}, but oligopoly can hold at most {} for these windows. "
                                     "For more, sweep seed.",
                                     parameters.whole("samples"), most_samples));
}

class Oligopoly final : public Model {
public:
    explicit Oligopoly(const System& system) : system_(system) {}

    void check(const Parameters& parameters) const override {
        check_unit_parameters(system_, parameters);
        check_load_parameters(system_, parameters);
        check_ownership(system_, parameters);
        check_samples(parameters, oligopoly::ChosenHours(system_, parameters).windows.size());
    }

    void evaluate(const Parameters& parameters, Result& result) override {
        Outlook& outlook = outlook_.get(parameters, [&] { return Outlook(system_, parameters); });
        Pricing& pricing = pricing_.get(parameters, [&] { return Pricing(outlook.market(), parameters); });
        for (const std::string& note : outlook.market().notes) result.note(note);
        if (pricing.competition().unequal_firms) {
            result.note(
                "In oligopoly, ownership sets the Cournot firms only. Supply functions are those of equal "
                "firms.");
        }
        oligopoly::write_results(parameters, outlook, pricing, result);
    }

private:
    const System& system_;
    Reused<Outlook> outlook_{Stage::costly};
    Reused<Pricing> pricing_{Stage::moderate};
};

}  // namespace

ModelDefinition oligopoly_model() {
    return {oligopoly::spec(), [](const System& system) { return std::make_unique<Oligopoly>(system); }};
}

}  // namespace meritsweep
