#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "core/error.hpp"

namespace meritsweep {

/// The one way to files and environment variables. It records what it hands out, so that ranks with
/// no access to the files can read the same job from the recording.
class Inputs {
public:
    Inputs() = default;

    /// Answers only from `recording`.
    explicit Inputs(const std::string& recording);

    /// The file's bytes. Throws InputError at `asked_by` if it cannot be read or is too large.
    const std::string& read(const std::string& path, const Location& asked_by);

    /// The names in a folder, sorted; none if it is missing.
    std::vector<std::string> list(const std::string& folder);

    /// `path`, as written at `where`, with ${VAR} expanded and taken relative to that file.
    std::string resolve(const std::string& path, const Location& where);

    void warn(const Location& where, const std::string& text);
    const std::vector<std::string>& warnings() const { return warnings_; }

    /// Says how an input was understood, where nothing is wrong with it: a unit that was converted.
    void note(const Location& where, const std::string& text);
    const std::vector<std::string>& notes() const { return notes_; }

    /// The path of every call of `read`, in order.
    const std::vector<std::string>& files_read() const { return files_read_; }

    std::string recording() const;

private:
    std::optional<std::string> variable(const std::string& name);

    bool replaying_ = false;
    std::map<std::string, std::string> answers_;  ///< By the kind of question and its subject.
    std::vector<std::string> files_read_;
    std::vector<std::string> warnings_;
    std::vector<std::string> notes_;
    std::set<std::string> warned_;
    std::set<std::string> noted_;
};

}  // namespace meritsweep
