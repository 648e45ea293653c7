#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/command_documents.hpp"
#include "cli/job_arguments.hpp"
#include "cli/parser.hpp"
#include "cli/reference/declarations.hpp"
#include "cli/reference/schema.hpp"
#include "cli/wording.hpp"
#include "core/error.hpp"
#include "core/names.hpp"
#include "core/text.hpp"
#include "run/load_job.hpp"

namespace meritsweep {
namespace {

std::string with_unit(const std::string& text, const std::string& unit) {
    return unit.empty() ? text : fmt::format("{} [{}]", text, unit);
}

void print_wrapped(const std::string& head, const std::string& text) {
    constexpr std::size_t indent = 26;
    constexpr std::size_t width = 100;
    std::string line = fmt::format("{:<{}}", head + " ", indent);
    for (const auto& word : split(text, ' ')) {
        if (line.size() > indent && line.size() + word.size() > width) {
            say(line.substr(0, line.size() - 1));
            line.assign(indent, ' ');
        }
        line += word + " ";
    }
    say(line.substr(0, line.find_last_not_of(' ') + 1));
}

void describe_model(const ModelSpec& model) {
    say(fmt::format("{}: {}\n\nParameters", model.name, model.help));
    for (const auto& spec : model.parameters) {
        print_wrapped("  " + spec.name,
                      fmt::format("{} Takes {}; default {}.", parameter_help(spec),
                                  with_unit(followed_values(spec), spec.unit), default_text(spec)));
    }
    say("\nColumns of summary");
    for (const auto& column : model.headlines)
        print_wrapped("  " + column.name, with_unit(column_help(column), column.unit));
    for (const auto& table : model.tables) {
        say(fmt::format("\nTable {}: {}", table.name, table_help(table)));
        for (const auto& column : table.columns)
            print_wrapped("  " + column.name, with_unit(column_help(column), column.unit));
    }
}

std::string generated_document(const Node& form) {
    const std::string name = form.choice({"markdown", "job-schema", "system-schema", "man", "completion"});
    if (name == "markdown") return reference_page();
    if (name == "job-schema") return job_schema();
    if (name == "system-schema") return system_schema();
    return name == "man" ? manual_page(all_commands()) : bash_completion(all_commands());
}

ExitCode describe_models(const Arguments& arguments) {
    if (arguments.has("--as")) {
        say(generated_document(typed_option(arguments, "--as")));
    } else if (arguments.has("MODEL")) {
        describe_model(catalogue().model(typed_option(arguments, "MODEL")));
    } else {
        for (const auto& model : catalogue().models()) {
            print_wrapped(model.name, model.help);
            print_wrapped("  parameters", join(names_of(model.parameters), ", "));
            print_wrapped("  tables", join(names_of(model.tables), ", "));
            say("");
        }
        say("`meritsweep describe MODEL` gives the meanings, ranges, defaults and columns.");
    }
    return ExitCode::done;
}

}  // namespace

Command describe_command() {
    return {"describe",
            "List the models with their parameters and tables.",
            {{.names = "MODEL", .help = "The model to describe in full.", .optional = true},
             {"--as", "FORM",
              "Prints markdown (the reference page), job-schema, system-schema, man or completion."}},
            describe_models};
}

}  // namespace meritsweep
