#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace meritsweep {

/// Starts a line that a rank writes for the launcher alone: "started", "say LINE", "exit CODE", "missing
/// HOST" or "deserted HOST". mpirun's own exit code cannot be relied on once a rank is lost, and it keeps the
/// order of lines only within one stream.
inline constexpr std::string_view launcher_mark = "@meritsweep ";

/// Sorts what mpirun writes to its standard error into the ranks' messages, their marked lines, and mpirun's
/// own notices, which stand between rulers and mostly repeat an exit code at length.
class MpirunOutput {
public:
    /// For the user's standard output and standard error.
    using Printer = std::function<void(std::string_view)>;
    MpirunOutput(Printer out, Printer error) : out_(std::move(out)), error_(std::move(error)) {}

    /// Prints the part that the user should see now.
    void add(std::string_view bytes);

    bool has_started() const { return started_; }
    /// The master's, once it has said all.
    std::optional<int> exit_code() const { return exit_code_; }
    const std::string& notices() const { return notices_; }

    /// A sentence that names the host or rank which ended the run; empty if none can be told.
    std::string loss() const;

private:
    void take_line(std::string_view line);

    Printer out_;
    Printer error_;
    std::string unfinished_;
    std::string notices_;
    std::string recent_;  ///< The end of all the text.
    std::string missing_on_;
    std::string deserted_on_;
    std::optional<int> exit_code_;
    bool started_ = false;
    bool in_notice_ = false;
};

}  // namespace meritsweep
