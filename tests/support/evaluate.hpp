#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/model.hpp"
#include "models/definition.hpp"
#include "system/system.hpp"

namespace meritsweep::test {

System load_system(const std::string& path);
const ModelDefinition& model_named(const std::string& name);

/// A model bound to a system, which must outlive it. Calls share the model's reused stages.
class BoundModel {
public:
    BoundModel(const std::string& name, const System& system);

    /// Checks and evaluates, collecting the `tables` named.
    Result operator()(const std::vector<Setting>& settings, const std::vector<std::string>& tables = {});

private:
    const ModelSpec* spec_;
    std::unique_ptr<Model> model_;
};

/// Nothing if it is empty.
std::optional<double> headline(const Result& result, const std::string& name);

/// A column's numbers, from the rows whose cells match `where`. An empty cell gives NaN.
std::vector<double> numbers(const Result& result, const std::string& table, const std::string& column,
                            const std::vector<Setting>& where = {});

/// The same, where exactly one row matches.
double number(const Result& result, const std::string& table, const std::string& column,
              const std::vector<Setting>& where = {});

}  // namespace meritsweep::test
