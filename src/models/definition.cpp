#include "models/definition.hpp"

#include <algorithm>

#include "models/catalogue.hpp"

namespace meritsweep {

const ModelDefinition& definition_of(std::string_view name) {
    return *std::ranges::find_if(
        all_models(), [&](const ModelDefinition& definition) { return definition.spec.name == name; });
}

std::string MarketModel::evaluate_part(const Scenario& /*scenario*/, const std::string& /*question*/,
                                       std::uint64_t /*part*/) {
    throw std::logic_error("the model has no parts");
}

std::string MarketModel::in_parts(const Scenario& scenario, Result& result, const Sum& sum,
                                  Combiner& combiner) {
    return result.in_parts(
        sum, [&](std::uint64_t part) { return evaluate_part(scenario, sum.question, part); }, combiner);
}

namespace {

class BoundModel final : public Model {
public:
    BoundModel(const ModelDefinition& definition, const System& system)
        : system_(system), use_(definition.use), model_(definition.make()) {}

    void check(const Parameters& parameters) const override {
        const Scenario scenario(system_, parameters, use_);
        scenario.check();
        model_->check(scenario);
    }

    void evaluate(const Parameters& parameters, Result& result) override {
        // Only some points of a large grid are checked before it runs.
        checked_.get(parameters, [&] {
            check(parameters);
            return true;
        });
        model_->evaluate({system_, parameters, use_}, result);
    }

    std::string evaluate_part(const Parameters& parameters, const std::string& question,
                              std::uint64_t part) override {
        return model_->evaluate_part({system_, parameters, use_}, question, part);
    }

private:
    const System& system_;
    const FeatureUse& use_;
    std::unique_ptr<MarketModel> model_;
    Reused<bool> checked_{Stage::costly};
};

}  // namespace

std::unique_ptr<Model> ModelDefinition::bind(const System& system) const {
    return std::make_unique<BoundModel>(*this, system);
}

}  // namespace meritsweep
