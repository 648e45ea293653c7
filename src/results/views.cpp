#include "results/views.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/text.hpp"

namespace meritsweep {
namespace {

constexpr const char* mark = "/* written by meritsweep */";

std::string sql_quoted(std::string_view text, char quote) {
    std::string out(1, quote);
    for (const char c : text) out.append(c == quote ? 2 : 1, c);
    return out + quote;
}

std::string literal(const Value& value) {
    if (is_empty(value)) return "NULL";
    return std::holds_alternative<double>(value) ? to_text(value) : sql_quoted(to_text(value), '\'');
}

/// SQL for a parameter's value in an evaluation's key. SQLite's JSON paths cannot spell every name.
std::string given_value(const std::string& name) {
    if (std::ranges::none_of(name, [](unsigned char c) { return c == '"' || c == '\\' || c < 0x20; }))
        return fmt::format("json_extract(e.parameters, {})", sql_quoted("$.\"" + name + "\"", '\''));
    return fmt::format("(SELECT p.value FROM json_each(e.parameters) p WHERE p.key = {})",
                       sql_quoted(name, '\''));
}

/// What all of the job's studies have of one model.
struct ModelViews {
    const ModelSpec* spec = nullptr;
    /// The name of each system, by its context and file. Files that say the same share a context.
    std::map<std::pair<std::int64_t, std::string>, std::string> systems;
    std::set<std::string> members;  ///< Parameters such as cost_scale.gas.
    std::set<std::string> tables;
};

std::string select_list(const ModelViews& model, const std::vector<Column>& columns, const char* array) {
    std::string sql = "s.column2 AS system";
    const auto add_parameter = [&](const std::string& name) {
        if (std::ranges::count(columns, name, &Column::name) > 0) return;
        sql += fmt::format(", coalesce({}, {}) AS {}", given_value(name),
                           literal(find_parameter(model.spec->parameters, name)->default_value),
                           sql_quoted(name, '"'));
    };
    for (const auto& parameter : model.spec->parameters) {
        if (!parameter.members_only) add_parameter(parameter.name);
    }
    for (const auto& name : model.members) add_parameter(name);
    for (std::size_t i = 0; i < columns.size(); ++i) {
        sql += fmt::format(", json_extract({}, '$[{}]') AS {}", array, i, sql_quoted(columns[i].name, '"'));
    }
    return sql;
}

void create_views(Database& database, const ModelViews& model) {
    std::set<std::string> systems;
    for (const auto& [source, name] : model.systems)
        systems.insert(fmt::format("({}, {})", source.first, sql_quoted(name, '\'')));
    const std::string evaluations =
        fmt::format("(VALUES {}) s CROSS JOIN evaluations e ON e.context = s.column1",
                    join({systems.begin(), systems.end()}, ", "));
    database.execute(fmt::format("CREATE VIEW IF NOT EXISTS {} AS SELECT {} {}, e.status, e.reason FROM {}",
                                 sql_quoted(model.spec->name + "_summary", '"'), mark,
                                 select_list(model, model.spec->headlines, "e.headlines"), evaluations));
    for (const auto& table : model.spec->tables) {
        if (!model.tables.contains(table.name)) continue;
        database.execute(
            fmt::format("CREATE VIEW IF NOT EXISTS {} AS SELECT {} {} FROM {} JOIN table_rows t "
                        "ON t.evaluation = e.id AND t.name = {}, json_each(t.rows) r",
                        sql_quoted(table.name, '"'), mark, select_list(model, table.columns, "r.value"),
                        evaluations, sql_quoted(table.name, '\'')));
    }
}

}  // namespace

void replace_views(Database& database, const std::vector<ViewSource>& sources) {
    std::vector<std::string> old;
    Statement query(database, "SELECT name FROM sqlite_master WHERE type = 'view' AND instr(sql, ?) > 0");
    for (query.with(mark); query.step();) old.emplace_back(query.text(0));
    for (const auto& name : old) database.execute("DROP VIEW " + sql_quoted(name, '"'));

    std::map<std::string, ModelViews> models;
    for (const auto& [study, spec, system, context] : sources) {
        ModelViews& model = models[spec->name];
        model.spec = spec;
        const auto files = std::ranges::find(study->axes, system_axis, &Axis::name);
        model.systems[{context, system->file}] =
            files == study->axes.end()
                ? system->name
                : to_text(files->values[static_cast<std::size_t>(system - study->systems.data())]);
        model.tables.insert(study->tables.begin(), study->tables.end());
        auto names = swept_parameters(*study);
        for (const auto& setting : study->settings) names.push_back(setting.name);
        for (const auto& name : names) {
            const ParameterSpec* family = find_parameter(*spec, name);
            if (family != nullptr && family->name != local_name(*spec, name))
                model.members.emplace(local_name(*spec, name));
        }
    }
    for (const auto& model : models) create_views(database, model.second);
}

}  // namespace meritsweep
