#include "cli/reference/declarations.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "analysis/analysis.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "formats/read_system.hpp"
#include "models/catalogue.hpp"

namespace meritsweep {
namespace {

/// A row of a Markdown table whose first cell is a name.
std::string row(const std::string& name, const std::vector<std::string>& cells) {
    std::string line = "| `" + name + "` |";
    for (const auto& cell : cells) {
        line += ' ';
        for (const char c : cell) {
            if (c == '|' || c == '$' || c == '*' || c == '<') line += '\\';
            line += c;
        }
        line += " |";
    }
    return line + "\n";
}

std::string parameter_table(const std::vector<ParameterSpec>& specs) {
    std::string text = "| parameter | default | values | unit | meaning |\n|---|---|---|---|---|\n";
    for (const auto& spec : specs)
        text += row(spec.name, {default_text(spec), followed_values(spec), spec.unit, parameter_help(spec)});
    return text + "\n";
}

std::string column_table(const std::vector<Column>& columns) {
    std::string text = "| column | unit | meaning |\n|---|---|---|\n";
    for (const auto& column : columns) text += row(column.name, {column.unit, column_help(column)});
    return text + "\n";
}

std::string table_sections(const std::vector<TableSpec>& tables) {
    std::string text;
    for (const auto& table : tables) {
        text += fmt::format("### Table `{}`\n\n{}\n\n{}", table.name, table_help(table),
                            column_table(table.columns));
    }
    return text;
}

/// A row for each feature, and a column for each model of a market.
std::string feature_table() {
    std::vector<const ModelDefinition*> models;
    std::string text = "| |";
    for (const auto& model : all_models()) {
        if (!model.use.reads(Feature::capacity)) continue;
        models.push_back(&model);
        text += fmt::format(" `{}` |", model.spec.name);
    }
    text += " parameters |\n|" + join(Texts(models.size() + 2, "---"), "|") + "|\n";
    for (std::size_t i = 0; i < all_features().size(); ++i) {
        text += "| " + all_features()[i].label + " |";
        for (const auto* model : models) {
            const Condition* condition = model->use.condition(static_cast<Feature>(i));
            if (condition == nullptr) {
                text += model->use.leaves_out(static_cast<Feature>(i)) ? " **left out** |" : " no effect |";
            } else {
                text += condition->parameter.empty() ? " yes |"
                                                     : fmt::format(" with `{}: {}` |", condition->parameter,
                                                                   join(condition->values(), "` or `"));
            }
        }
        for (const auto& spec : all_features()[i].parameters) text += " `" + spec.name + "`";
        text += " |\n";
    }
    return text + "\n";
}

std::string key_sections(const std::vector<SystemKey>& keys, const std::string& parent, std::string& tables) {
    std::string rows;
    for (const auto& key : keys) {
        rows += row(parent + key.name, {key.help});
        if (!key.columns.empty())
            tables += fmt::format(
                "### Columns of `{}{}`\n\n| column | default | values | unit | meaning "
                "|\n|---|---|---|---|---|\n",
                parent, key.name);
        for (const auto& column : key.columns) {
            const std::string values = column.kind == InputColumn::Kind::number ? describe(column.range)
                                       : column.kind == InputColumn::Kind::flag ? "true or false"
                                                                                : "text";
            tables += row(column.name, {column.usual != nullptr ? column.usual : "needed", values,
                                        column.unit, column.help});
        }
        if (!key.columns.empty()) tables += "\n";
        rows += key_sections(key.keys, key.name + ".", tables);
    }
    return rows;
}

}  // namespace

std::string followed_values(const ParameterSpec& spec) {
    ParameterSpec own = spec;
    std::erase_if(own.choices,
                  [&](const std::string& choice) { return std::ranges::count(spec.unable, choice) > 0; });
    return accepted_values(own);
}

std::string parameter_help(const ParameterSpec& spec) {
    if (spec.member.empty()) return spec.help;
    if (spec.members_only)
        return fmt::format("{} Write {}.NAME, for one {}.", spec.help, spec.name, spec.member);
    return fmt::format("{} {}.NAME applies to one {}.", spec.help, spec.name, spec.member);
}

std::string default_text(const ParameterSpec& spec) {
    if (!is_empty(spec.default_value)) return to_text(spec.default_value);
    return spec.default_meaning.empty() ? "none" : spec.default_meaning;
}

std::string column_help(const Column& column) {
    const auto& [parameter, value, system_has] = column.only_with;
    if (!column.choices.empty()) return fmt::format("{}: {}", column.label, one_of(column.choices));
    if (!system_has.empty()) return fmt::format("{} (if the system has {})", column.label, system_has);
    return parameter.empty() ? column.label
                             : fmt::format("{} (with {})", column.label, to_text(column.only_with));
}

std::string table_help(const TableSpec& table) {
    if (table.unasked_with != nullptr)
        return fmt::format("{} On request, or with {}.", table.help, to_text(*table.unasked_with));
    return table.help + (table.on_request ? " On request." : "");
}

std::string reference_page() {
    std::vector<ParameterSpec> of_market;
    for (const auto& feature : all_features()) of_market = joined({of_market, feature.parameters});
    std::string tables;
    const std::string keys = key_sections(system_keys(), "", tables);
    std::string page =
        "# Keys, parameters and tables\n\n"
        "`meritsweep describe --as markdown` prints this page from the program's own declarations.\n"
        "A table starts with the swept parameters that its model reads; the columns below follow them.\n"
        "One that is on request is written if `tables:` lists it or a figure draws it.\n\n"
        "## What each model reads\n\n"
        "If a system has something that a model leaves out, `check`, the run and the report say so.\n"
        "A model takes the parameters of the rows that it reads.\n\n" +
        feature_table() + "## The system file\n\n| key | meaning |\n|---|---|\n" + keys + "\n" + tables +
        "## Parameters that change the market\n\n" + parameter_table(of_market);
    for (const auto& model : all_models()) {
        auto own = model.spec.parameters;
        std::erase_if(
            own, [&](const ParameterSpec& spec) { return find_parameter(of_market, spec.name) != nullptr; });
        page += fmt::format("## {0}\n\n{1} See [its page](models/{0}.md).\n\n", model.spec.name,
                            model.spec.help) +
                parameter_table(own);
        page += "### Columns of `summary`\n\n" + column_table(model.spec.headlines) +
                table_sections(model.spec.tables);
    }
    page += "## Tables derived from `summary`\n\n" + table_sections(all_analysis_tables());
    return std::string(trimmed(page));
}

}  // namespace meritsweep
