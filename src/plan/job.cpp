#include "plan/job.hpp"

#include <algorithm>

namespace meritsweep {
namespace {

/// The values that the job gives a parameter; one empty value if they are drawn.
std::vector<Value> given_values(const Study& study, std::string_view name) {
    for (const auto& setting : study.settings) {
        if (setting.name == name) return {setting.value};
    }
    for (const auto& axis : study.axes) {
        if (axis.name == name) return axis.values;
    }
    if (!study.sample) return {};
    for (const auto& sampled : study.sample->parameters) {
        if (sampled.name == name) return sampled.values.empty() ? std::vector<Value>(1) : sampled.values;
    }
    return {};
}

void add_column(TableSpec& table, Column column, const Study& study) {
    if (!is_written(column, study)) return;
    const std::string& currency = study.system.currency;
    for (auto at = column.unit.find('$'); at != std::string::npos;
         at = column.unit.find('$', at + currency.size())) {
        column.unit.replace(at, 1, currency);
    }
    table.columns.push_back(std::move(column));
}

Column parameter_column(const ParameterSpec& spec, const std::string& name) {
    std::string label = spec.label.empty() ? spec.name : spec.label;
    if (name != spec.name) label += ", " + name.substr(spec.name.size() + 1);
    return {name, label, spec.unit};
}

}  // namespace

std::vector<std::string> swept_parameters(const Study& study) {
    std::vector<std::string> names;
    names.reserve(study.axes.size());
    for (const auto& axis : study.axes) names.push_back(axis.name);
    if (study.sample) {
        for (const auto& sampled : study.sample->parameters) names.push_back(sampled.name);
    }
    return names;
}

const ParameterSpec* find_parameter(const Study& study, std::string_view name) {
    for (const auto& model : study.models) {
        if (const auto* spec = find_parameter(model.parameters, name)) return spec;
    }
    return find_parameter(study.unread, name);
}

bool is_written(const Column& column, const Study& study) {
    const std::string_view condition = column.only_with;
    if (condition.empty()) return true;
    if (condition.starts_with("system:"))
        return std::ranges::count(study.system.keys, condition.substr(7)) > 0;
    const auto equals = condition.find('=');
    const auto values = given_values(study, condition.substr(0, equals));
    if (equals == std::string_view::npos) return !values.empty();
    return std::ranges::any_of(
        values, [&](const Value& value) { return to_text(value) == condition.substr(equals + 1); });
}

TableSpec summary_layout(const Study& study) {
    TableSpec summary{"summary", "The headline results of every point."};
    for (const auto& name : swept_parameters(study)) {
        add_column(summary, parameter_column(*find_parameter(study, name), name), study);
    }
    summary.columns.push_back({"status", "Status"});
    for (const auto& model : study.models) {
        for (const auto& column : model.headlines) add_column(summary, column, study);
    }
    return summary;
}

TableSpec table_layout(const Study& study, const ModelSpec& model, const TableSpec& table) {
    TableSpec layout{table.name, table.help, {}, table.on_request};
    for (const auto& name : swept_parameters(study)) {
        const auto* spec = find_parameter(model.parameters, name);
        if (spec != nullptr) add_column(layout, parameter_column(*spec, name), study);
    }
    // A column that repeats a swept parameter, such as `hhi`, stands once, among the parameters.
    for (const auto& column : table.columns) {
        if (std::ranges::count(layout.columns, column.name, &Column::name) == 0)
            add_column(layout, column, study);
    }
    return layout;
}

}  // namespace meritsweep
