#include "cli/parser.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <list>

#include "cli/wording.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "run/built_in.hpp"
#include "sweep/ranks.hpp"

namespace meritsweep {
namespace {

struct Declared {
    const Command* command;
    CLI::App* app;
    std::map<std::string, CLI::Option*> options;
};

CLI::Option* declare_option(CLI::App& app, const Option& option) {
    if (option.is_flag()) return app.add_flag(option.names)->description(option.help);
    CLI::Option* added = app.add_option(option.names)->description(option.help)->type_name(option.value);
    added->required(option.required || (option.is_positional() && !option.optional));
    if (!option.is_positional())
        added->take_all()->allow_extra_args(false);  // `Arguments::text` gives the last
    return added;
}

void declare(CLI::App& parent, const std::vector<Command>& commands, std::list<Declared>& declared) {
    for (const auto& command : commands) {
        Declared& entry =
            declared.emplace_back(Declared{&command, parent.add_subcommand(command.name, command.help), {}});
        for (const auto& option : command.options) {
            entry.options[split(option.names, ',').back()] = declare_option(*entry.app, option);
        }
        if (!command.subcommands.empty()) entry.app->require_subcommand(1);
        declare(*entry.app, command.subcommands, declared);
    }
}

void check_command_name(const std::string& word, const std::vector<Command>& commands) {
    std::vector<std::string> names;
    for (const auto& command : commands) {
        if (command.name == word || word.starts_with('-')) return;
        names.push_back(command.name);
    }
    throw InputError({}, "unknown command " + word + "." + suggestion(word, names));
}

ExitCode parse_and_run(int argc, const char* const* argv, bool speaks) {
    const auto commands = all_commands();
    CLI::App app(program_purpose, "meritsweep");
    app.set_version_flag("--version", std::string("meritsweep ") + program_version);
    app.footer(
        "Start with: meritsweep init my-market && meritsweep run my-market/job.yaml\n"
        "Exit codes: 0 done, 2 bad input, 3 some points failed, 75 stopped and resumable, 1 anything else.");
    app.require_subcommand(0, 1);
    std::list<Declared> declared;
    declare(app, commands, declared);
    for (auto& entry : declared) entry.app->footer("");
    if (speaks && argc > 1) check_command_name(argv[1], commands);
    try {
        app.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
        if (!speaks) return ExitCode::done;
        if (error.get_exit_code() == 0) return static_cast<ExitCode>(app.exit(error));
        throw InputError({}, std::string(error.what()) + ". Add --help to see what is expected.");
    }
    for (const auto& entry : declared) {
        if (!entry.app->parsed() || !entry.command->run) continue;
        std::map<std::string, std::vector<std::string>> given;
        for (const auto& [name, option] : entry.options) given[name] = option->results();
        return entry.command->run(Arguments(std::move(given)));
    }
    if (speaks) complain(app.help());
    return speaks ? ExitCode::bad_input : ExitCode::done;
}

}  // namespace

std::vector<Command> all_commands() {
    return {run_command(),      check_command(), status_command(), report_command(),  prune_command(),
            describe_command(), init_command(),  submit_command(), convert_command(), surrogate_command()};
}

ExitCode run_command_line(int argc, const char* const* argv) {
    // Only `run` is one job of many ranks, whose first reports a mistake. Any other command is each task's
    // own.
    const bool speaks = launched_rank().value_or(0) == 0 || argc < 2 || std::string_view(argv[1]) != "run";
    return with_errors_reported([&] { return parse_and_run(argc, argv, speaks); });
}

ExitCode with_errors_reported(const std::function<ExitCode()>& action) {
    try {
        return action();
    } catch (const InputError& error) {
        complain(error.what());
        return ExitCode::bad_input;
    } catch (const std::bad_alloc&) {
        complain("meritsweep: out of memory.");
    } catch (const std::exception& error) {
        complain(std::string("meritsweep: ") + error.what());
    }
    return ExitCode::error;
}

}  // namespace meritsweep
