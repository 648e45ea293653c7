#include "cli/reference/declarations.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "analysis/analysis.hpp"
#include "core/text.hpp"
#include "models/catalogue.hpp"
#include "models/shared_parameters.hpp"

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
        text += row(spec.name, {default_text(spec), accepted_values(spec), spec.unit, parameter_help(spec)});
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
        text += fmt::format("### Table `{}`\n\n{}{}\n\n{}", table.name, table.help,
                            table.on_request ? " On request." : "", column_table(table.columns));
    }
    return text;
}

}  // namespace

std::string parameter_help(const ParameterSpec& spec) {
    if (spec.member.empty()) return spec.help;
    return fmt::format("{} {}.NAME applies to one {}.", spec.help, spec.name, spec.member);
}

std::string default_text(const ParameterSpec& spec) {
    if (!is_empty(spec.default_value)) return to_text(spec.default_value);
    return spec.default_meaning.empty() ? "none" : spec.default_meaning;
}

std::string column_help(const Column& column) {
    if (column.only_with.empty()) return column.label;
    if (column.only_with.starts_with("system:"))
        return fmt::format("{} (if the system has {})", column.label, column.only_with.substr(7));
    return fmt::format("{} (with {})", column.label, column.only_with);
}

std::string reference_page() {
    const auto shared = with_scenario_parameters({});
    std::string page =
        "# Parameters and tables\n\n"
        "`meritsweep describe --as markdown` prints this page from the models' declarations.\n"
        "A table starts with the swept parameters that its model reads; the columns below follow them.\n"
        "One that is on request is written if `tables:` lists it or a figure draws it.\n\n"
        "## Parameters that scale the system\n\n" +
        parameter_table(shared);
    for (const auto& model : all_models()) {
        auto own = model.spec.parameters;
        std::erase_if(
            own, [&](const ParameterSpec& spec) { return find_parameter(shared, spec.name) != nullptr; });
        std::vector<std::string> unread;
        for (const auto& spec : shared) {
            if (find_parameter(model.spec.parameters, spec.name) == nullptr)
                unread.push_back("`" + spec.name + "`");
        }
        page +=
            fmt::format("## {0}\n\n{1} See [its page](models/{0}.md).\n\n", model.spec.name, model.spec.help);
        if (!unread.empty()) page += fmt::format("It does not read {}.\n\n", one_of(unread));
        if (!own.empty()) page += parameter_table(own);
        page += "### Columns of `summary`\n\n" + column_table(model.spec.headlines) +
                table_sections(model.spec.tables);
    }
    page += "## Tables derived from `summary`\n\n" + table_sections(all_analysis_tables());
    return std::string(trimmed(page));
}

}  // namespace meritsweep
