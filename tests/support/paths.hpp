#pragma once

#include <optional>
#include <string>

namespace meritsweep::test {

/// A file of the checkout: `source_path("configs/ruibal-96/system.yaml")`.
std::string source_path(const std::string& relative);
std::string build_path(const std::string& relative);

/// A file of the outside data under MERITSWEEP_DATA. If it is missing, says so with `skip`; or, with
/// MERITSWEEP_REQUIRE_DATA set as in CI, throws and so fails the test.
std::optional<std::string> data_path(const std::string& relative);

/// Prints a line that starts with "SKIPPED:". The test command lists these at its end.
void skip(const std::string& reason);

std::string read_file(const std::string& path);

/// A new empty folder, removed with the object.
class Scratch {
public:
    Scratch();
    ~Scratch();
    Scratch(const Scratch&) = delete;
    Scratch& operator=(const Scratch&) = delete;

    std::string path(const std::string& relative) const { return root_ + "/" + relative; }

    /// Writes a file, and gives its path.
    std::string write(const std::string& relative, const std::string& content) const;

private:
    std::string root_;
};

}  // namespace meritsweep::test
