#include "support/paths.hpp"

#include <fmt/format.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace meritsweep::test {

namespace fs = std::filesystem;

std::string source_path(const std::string& relative) {
    return SOURCE_FOLDER "/" + relative;
}

std::string build_path(const std::string& relative) {
    return BUILD_FOLDER "/" + relative;
}

std::optional<std::string> data_path(const std::string& relative) {
    ::setenv("MERITSWEEP_DATA", source_path("../shared/data").c_str(), 0);
    const std::string path = (fs::path(std::getenv("MERITSWEEP_DATA")) / relative).string();
    if (fs::exists(path)) return path;
    const std::string reason = fmt::format("{} is not under MERITSWEEP_DATA", relative);
    const char* required = std::getenv("MERITSWEEP_REQUIRE_DATA");
    if (required != nullptr && *required != '\0')
        throw std::runtime_error(reason + ", and MERITSWEEP_REQUIRE_DATA is set");
    skip(reason);
    return {};
}

void skip(const std::string& reason) {
    fmt::print("SKIPPED: {}\n", reason);
}

std::string read_file(const std::string& path) {
    const std::ifstream file(path, std::ios::binary);
    if (!file) throw std::runtime_error("cannot read " + path);
    std::ostringstream content;
    content << file.rdbuf();
    return content.str();
}

Scratch::Scratch() : root_((fs::temp_directory_path() / "meritsweep-XXXXXX").string()) {
    if (::mkdtemp(root_.data()) == nullptr) throw std::runtime_error("cannot make " + root_);
}

Scratch::~Scratch() {
    std::error_code ignored;
    fs::remove_all(root_, ignored);
}

std::string Scratch::write(const std::string& relative, const std::string& content) const {
    fs::create_directories(fs::path(path(relative)).parent_path());
    std::ofstream(path(relative), std::ios::binary) << content;
    return path(relative);
}

}  // namespace meritsweep::test
