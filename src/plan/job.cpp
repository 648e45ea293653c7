#include "plan/job.hpp"

#include <algorithm>

namespace meritsweep {
namespace {

void add_column(TableSpec& table, Column column, const Study& study) {
    const std::string& currency = study.systems.front().currency;
    for (auto at = column.unit.find('$'); at != std::string::npos;
         at = column.unit.find('$', at + currency.size())) {
        column.unit.replace(at, 1, currency);
    }
    table.columns.push_back(std::move(column));
}

Column parameter_column(const Study& study, const std::string& name) {
    const ParameterSpec& spec = *find_parameter(study, name);
    const std::size_t own = name.starts_with(spec.name + ".") || name == spec.name ? 0 : name.find('.') + 1;
    std::string label = spec.label.empty() ? spec.name : spec.label;
    if (name.size() > own + spec.name.size()) label += ", " + name.substr(own + spec.name.size() + 1);
    if (own > 0) label += " in " + name.substr(0, own - 1);
    const ColumnType type = spec.kind == ParameterKind::real    ? ColumnType::number
                            : spec.kind == ParameterKind::whole ? ColumnType::whole
                                                                : ColumnType::text;
    return {name, label, spec.unit, {}, type, true};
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
    static const TextParameter system(system_axis, "System", "", "");
    if (name == system.name) return &system;
    for (const auto& model : study.models) {
        if (const auto* spec = find_parameter(model, name)) return spec;
    }
    return find_parameter(study.unread, name);
}

bool follows(const ModelSpec& model, std::string_view name) {
    return name == system_axis || find_parameter(model, name) != nullptr;
}

std::vector<Setting> settings_for(const ModelSpec& model, const Study& study) {
    std::vector<Setting> own;
    for (const auto& [name, value] : study.settings) {
        if (follows(model, name)) own.push_back({std::string(local_name(model, name)), value});
    }
    return own;
}

std::vector<Value> given_values(const Study& study, const ModelSpec& model, std::string_view name) {
    const auto gives = [&](const std::string& given) {
        return local_name(model, given) == name && follows(model, given);
    };
    for (const auto& setting : study.settings) {
        if (gives(setting.name)) return {setting.value};
    }
    for (const auto& axis : study.axes) {
        if (gives(axis.name)) return axis.values;
    }
    if (!study.sample) return {};
    for (const auto& sampled : study.sample->parameters) {
        if (gives(sampled.name)) return sampled.values.empty() ? std::vector<Value>(1) : sampled.values;
    }
    return {};
}

bool is_written(const Column& column, const ModelSpec& model, const Study& study) {
    const Condition& condition = column.only_with;
    const auto has_key = [&](const SystemSummary& system) {
        return std::ranges::count(system.keys, condition.system_has) > 0;
    };
    if (!condition.system_has.empty()) return std::ranges::any_of(study.systems, has_key);
    if (condition.parameter.empty()) return true;
    return std::ranges::any_of(given_values(study, model, condition.parameter),
                               [&](const Value& value) { return condition.accepts(value); });
}

TableSpec summary_layout(const Study& study) {
    TableSpec summary{"summary", "The headline results of every point."};
    for (const auto& name : swept_parameters(study))
        add_column(summary, parameter_column(study, name), study);
    summary.columns.push_back({.name = "status",
                               .label = "Status",
                               .type = ColumnType::text,
                               .choices = {status_names.begin(), status_names.end()}});
    for (const auto& model : study.models) {
        for (const auto& column : model.headlines) {
            if (is_written(column, model, study)) add_column(summary, column, study);
        }
    }
    put_late_last(summary.columns);
    return summary;
}

TableSpec table_layout(const Study& study, const ModelSpec& model, const TableSpec& table) {
    TableSpec layout{table.name, table.help, {}, table.on_request};
    for (const auto& name : swept_parameters(study)) {
        if (follows(model, name)) add_column(layout, parameter_column(study, name), study);
    }
    // A column that repeats a swept parameter, such as `hhi`, stands once, among the parameters.
    for (const auto& column : table.columns) {
        if (is_written(column, model, study) &&
            std::ranges::count(layout.columns, column.name, &Column::name) == 0)
            add_column(layout, column, study);
    }
    return layout;
}

}  // namespace meritsweep
