#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

namespace meritsweep {

enum class ExitCode { done = 0, error = 1, bad_input = 2, failed_points = 3, stopped = 75 };

/// An option ("--out", "-n,--ranks") or a positional argument ("JOB").
struct Option {
    std::string names;
    std::string value;  ///< What the value is called in the help: "DIR". Empty for a flag or a positional.
    std::string help;
    bool required = false;
    bool repeatable = false;
    bool optional = false;  ///< For a positional.

    bool is_positional() const { return !names.starts_with('-'); }
    bool is_flag() const { return !is_positional() && value.empty(); }
};

/// What the user typed, by each option's last name: "--out", "JOB".
class Arguments {
public:
    explicit Arguments(std::map<std::string, std::vector<std::string>> given) : given_(std::move(given)) {}

    bool has(const std::string& name) const { return !all(name).empty(); }
    const std::vector<std::string>& all(const std::string& name) const { return given_.at(name); }
    const std::string& text(const std::string& name) const { return all(name).back(); }
    std::string text_or(const std::string& name, const std::string& fallback) const {
        return has(name) ? text(name) : fallback;
    }

private:
    std::map<std::string, std::vector<std::string>> given_;
};

/// The one declaration of a command. The parser, the help, the manual page and completion come from it.
struct Command {
    std::string name;
    std::string help;
    std::vector<Option> options;
    std::function<ExitCode(const Arguments&)> run;  ///< InputError gives exit 2, any other exception 1.
    std::vector<Command> subcommands;
};

Command run_command();
Command check_command();
Command status_command();
Command report_command();
Command prune_command();
Command describe_command();
Command init_command();
Command submit_command();
Command convert_command();
Command surrogate_command();

}  // namespace meritsweep
