#include "cli/command_documents.hpp"

#include <fmt/format.h>

#include "cli/parser.hpp"
#include "core/text.hpp"
#include "run/built_in.hpp"
#include "run/load_job.hpp"

namespace meritsweep {
namespace {

std::string roff(const std::string& text) {
    return "\\&" + join(split(join(split(text, '\\'), "\\e"), '-'), "\\-");
}

std::string manual_sections(const std::string& parent, const std::vector<Command>& commands) {
    std::string page;
    for (const auto& command : commands) {
        std::string usage = parent + " " + command.name;
        page += manual_sections(usage, command.subcommands);
        if (!command.subcommands.empty()) continue;
        std::string options;
        for (const auto& option : command.options) {
            if (option.is_positional())
                usage += option.optional ? " [" + option.names + "]" : " " + option.names;
            options +=
                fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n{}\n", roff(join(split(option.names, ','), ", ")),
                            roff(option.value), roff(option.help));
        }
        page += fmt::format(".SS {}\n{}\n{}", roff(usage), roff(command.help), options);
    }
    return page;
}

void gather_words(const Command& command, std::vector<std::string>& words) {
    for (const auto& option : command.options) {
        if (!option.is_positional()) words.push_back(split(option.names, ',').back());
    }
    for (const auto& subcommand : command.subcommands) {
        words.push_back(subcommand.name);
        gather_words(subcommand, words);
    }
}

}  // namespace

std::string manual_page(const std::vector<Command>& commands) {
    return fmt::format(R"(.TH MERITSWEEP 1 "" "meritsweep {}"
.SH NAME
meritsweep \- {}
.SH SYNOPSIS
.B meritsweep
.I COMMAND
[options]
.SH COMMANDS
{}.SH EXIT STATUS
0 done; 2 bad input, with nothing written; 3 done, but some points failed;
75 stopped early and resumable; 1 anything else.
.SH ENVIRONMENT
.TP
.B MERITSWEEP_DATA
The folder of outside data that some shipped jobs read.
.TP
.B MERITSWEEP_INSTRUCTION_SET
Limits the vector kernels to a set such as AVX2.
.SH FILES
Under the installation's prefix, share/meritsweep holds systems, jobs, batch scripts and schemas,
and share/doc/meritsweep the manual.)",
                       split(program_version, '+').front(), lower_case(program_purpose),
                       manual_sections("meritsweep", commands));
}

std::string bash_completion(const std::vector<Command>& commands) {
    std::string names;
    std::string cases;
    for (const auto& command : commands) {
        std::vector<std::string> words{"--help"};
        gather_words(command, words);
        if (command.name == "describe") {
            for (const auto& model : catalogue().models()) words.push_back(model.name);
        }
        names += command.name + " ";
        cases += fmt::format("        {}) words='{}' ;;\n", command.name, join(words, " "));
    }
    std::vector<std::string> parameters;
    for (const auto& spec : catalogue().parameters())
        parameters.push_back(spec.name + (spec.members_only ? "." : "="));
    return fmt::format(R"script(_meritsweep() {{
    local current=${{COMP_WORDS[COMP_CWORD]}} words=
    case ${{COMP_WORDS[1]}} in
{}    esac
    if ((COMP_CWORD == 1)); then
        words='{}--help --version'
    elif [[ ${{COMP_WORDS[COMP_CWORD - 1]}} == --set ]]; then
        words='{}'
        compopt -o nospace 2>/dev/null
    elif [[ $current != -* && $COMP_CWORD -gt 2 ]] || [[ -z $current && $words != *' '[a-z]* ]]; then
        words= # a file or folder
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}}
complete -o default -F _meritsweep meritsweep)script",
                       cases, names, join(parameters, " "));
}

}  // namespace meritsweep
