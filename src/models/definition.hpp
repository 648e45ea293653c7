#pragma once

#include <functional>
#include <memory>

#include "core/model.hpp"
#include "core/reused.hpp"
#include "scenario/prerequisites.hpp"
#include "scenario/scenario.hpp"

namespace meritsweep {

/// A model of a market: a pure function from a scenario and its own parameters to tables. It sees no MPI,
/// file or clock, and changes only to keep `Reused` stages.
class MarketModel {
public:
    virtual ~MarketModel() = default;

    /// What the model needs beyond `Scenario::check`. See `Model::check`.
    virtual void check(const Scenario& /*scenario*/) const {}
    virtual void evaluate(const Scenario& scenario, Result& result) = 0;

    /// One part of a sum that `evaluate` asks for, as bytes (`core/bytes.hpp`). It is as pure as `evaluate`,
    /// and may be called in a process that has evaluated nothing.
    virtual std::string evaluate_part(const Scenario& scenario, const std::string& question,
                                      std::uint64_t part);

protected:
    /// What `combiner.finish()` gives after all the sum's parts, wherever they are computed. `scenario` is
    /// the one that `evaluate` was given. The call may leave by an exception that must pass: `evaluate` is
    /// then called again later, on this object or another, so keep what precedes it quick or `Reused`.
    std::string in_parts(const Scenario& scenario, Result& result, const Sum& sum, Combiner& combiner);
};

/// What some columns rest on, to be said wherever they are shown.
struct Caveat {
    std::string words;
    Condition unless;
    Texts columns;  ///< Headlines, or TABLE.COLUMN.
};

struct ModelDefinition {
    ModelSpec spec;
    FeatureUse use;
    std::function<std::unique_ptr<MarketModel>()> make;
    std::vector<Prerequisite> prerequisites;  ///< Of its own parameters.
    std::vector<Caveat> caveats;
    bool uses_large_fleet = false;  ///< Whether it sums over outages by `LargeFleet`, and so shares work.

    /// The system and the definition must outlive the bound model.
    std::unique_ptr<Model> bind(const System& system) const;
};

/// `spec` has only the model's own parameters. Those of the market follow from `use`.
template <class Concrete>
ModelDefinition define_model(ModelSpec spec, const FeatureUse& use,
                             std::vector<Prerequisite> prerequisites = {}, std::vector<Caveat> caveats = {}) {
    spec.parameters = with_market_parameters(std::move(spec.parameters), use);
    return {std::move(spec), use, [] { return std::make_unique<Concrete>(); }, std::move(prerequisites),
            std::move(caveats)};
}

inline ModelDefinition using_large_fleet(ModelDefinition definition) {
    definition.uses_large_fleet = true;
    return definition;
}

}  // namespace meritsweep
