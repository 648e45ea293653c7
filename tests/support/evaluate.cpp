#include "support/evaluate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/names.hpp"
#include "formats/read_system.hpp"
#include "models/catalogue.hpp"
#include "tabular/yaml/parse.hpp"

namespace meritsweep::test {

System load_system(const std::string& path) {
    Inputs inputs;
    return read_system(parse_yaml(inputs.read(path, {}), path), inputs);
}

BoundModel::BoundModel(const std::string& name, const System& system)
    : spec_(&model_named(name).spec), model_(model_named(name).bind(system)) {}

const ModelDefinition& model_named(const std::string& name) {
    for (const auto& model : all_models()) {
        if (model.spec.name == name) return model;
    }
    throw std::logic_error("there is no model " + name);
}

std::optional<double> headline(const Result& result, const std::string& name) {
    return result.headlines()[find_name(names_of(result.spec().headlines), name).value()];
}

Result BoundModel::operator()(const std::vector<Setting>& settings, const std::vector<std::string>& tables) {
    for (const auto& setting : settings) {
        if (find_parameter(spec_->parameters, setting.name) == nullptr) {
            throw std::logic_error(fmt::format("{} does not read {}", spec_->name, setting.name));
        }
    }
    const Parameters parameters(spec_->parameters, settings);
    model_->check(parameters);
    Result result(*spec_, tables);
    model_->evaluate(parameters, result);
    return result;
}

std::vector<double> numbers(const Result& result, const std::string& table, const std::string& column,
                            const std::vector<Setting>& where) {
    const Table* source = result.table(table);
    if (source == nullptr) throw std::logic_error(fmt::format("the table {} was not asked for", table));
    const auto& columns = source->spec().columns;
    const auto position = [&](const std::string& name) {
        return static_cast<std::size_t>(std::ranges::find(columns, name, &Column::name) - columns.begin());
    };
    std::vector<double> found;
    for (const auto& row : source->rows()) {
        if (!std::ranges::all_of(where,
                                 [&](const Setting& s) { return row.at(position(s.name)) == s.value; })) {
            continue;
        }
        const Value& cell = row.at(position(column));
        found.push_back(is_empty(cell) ? NAN : std::get<double>(cell));
    }
    return found;
}

double number(const Result& result, const std::string& table, const std::string& column,
              const std::vector<Setting>& where) {
    const auto found = numbers(result, table, column, where);
    if (found.size() != 1) throw std::logic_error(fmt::format("{} rows of {} match", found.size(), table));
    return found.front();
}

}  // namespace meritsweep::test
