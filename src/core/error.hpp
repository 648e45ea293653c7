#pragma once

#include <stdexcept>
#include <string>

namespace meritsweep {

/// A place in a user's file. Line 0 stands for the whole file.
struct Location {
    std::string file;
    int line = 0;
};

/// "file:line: text", the form of every message about a user's input.
std::string located(const Location& where, const std::string& text);

/// The user's input cannot be used. The cause says what was found and what was expected.
class InputError : public std::runtime_error {
public:
    InputError(const Location& where, const std::string& cause) : std::runtime_error(located(where, cause)) {}
};

/// A parameter's value is out of range or does not suit the system. The job reader adds file and line.
class ParameterError : public std::runtime_error {
public:
    ParameterError(std::string parameter, const std::string& cause)
        : std::runtime_error(cause), parameter_(std::move(parameter)) {}
    const std::string& parameter() const { return parameter_; }

private:
    std::string parameter_;
};

/// A model could not give a number for one point. The point is recorded as failed and the sweep goes on.
class EvaluationError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

}  // namespace meritsweep
