#include "tabular/inputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>
#include <memory>

#include "core/text.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_file_bytes = std::size_t{512} << 20U;

std::string read_from_disk(const std::string& path, const Location& asked_by) {
    const auto unreadable = [&](const std::string& cause) {
        return InputError(asked_by, fmt::format("cannot read {}: {}.", path, cause));
    };
    const auto too_large = [&] {
        return unreadable(fmt::format("it is over {} MB", most_file_bytes >> 20U));
    };
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), &std::fclose);
    if (!file) throw unreadable(std::strerror(errno));
    std::string bytes;
    std::error_code no_size;
    if (const auto size = std::filesystem::file_size(path, no_size); !no_size) {
        if (size > most_file_bytes) throw too_large();
        bytes.reserve(size);
    }
    std::array<char, 65536> block;
    while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
        if (bytes.size() + count > most_file_bytes) throw too_large();
        bytes.append(block.data(), count);
    }
    if (std::ferror(file.get()) != 0) throw unreadable(std::strerror(errno));
    return bytes;
}

}  // namespace

Inputs::Inputs(const std::string& recording) : replaying_(true) {
    std::size_t at = 0;
    const auto next = [&] {
        const std::size_t colon = recording.find(':', at);
        const std::size_t size = std::stoull(recording.substr(at, colon - at));
        at = colon + 1 + size;
        return recording.substr(colon + 1, size);
    };
    while (at < recording.size()) {
        std::string question = next();
        answers_[std::move(question)] = next();
    }
}

std::string Inputs::recording() const {
    std::string bytes;
    for (const auto& [question, answer] : answers_) {
        bytes += fmt::format("{}:{}{}:", question.size(), question, answer.size());
        bytes += answer;
    }
    return bytes;
}

const std::string& Inputs::read(const std::string& path, const Location& asked_by) {
    const std::string question = "file " + path;
    if (!answers_.contains(question)) {
        if (replaying_) throw InputError(asked_by, fmt::format("cannot read {}: it was not recorded.", path));
        answers_.emplace(question, read_from_disk(path, asked_by));
    }
    files_read_.push_back(path);
    return answers_.at(question);
}

std::vector<std::string> Inputs::list(const std::string& folder) {
    const std::string question = "folder " + folder;
    if (!replaying_ && !answers_.contains(question)) {
        std::vector<std::string> names;
        std::error_code missing;
        for (const auto& entry :
             std::filesystem::directory_iterator(folder.empty() ? "." : folder, missing)) {
            names.push_back(entry.path().filename().string());
        }
        std::ranges::sort(names);
        answers_[question] = join(names, "/");
    }
    return split(answers_[question], '/');
}

std::optional<std::string> Inputs::variable(const std::string& name) {
    const std::string question = "variable " + name;
    if (const char* value = replaying_ ? nullptr : std::getenv(name.c_str())) answers_[question] = value;
    if (!answers_.contains(question)) return {};
    return answers_.at(question);
}

std::string Inputs::resolve(const std::string& path, const Location& where) {
    std::string expanded;
    std::size_t done = 0;
    for (auto open = path.find("${"); open != std::string::npos; open = path.find("${", done)) {
        const auto close = path.find('}', open);
        if (close == std::string::npos)
            throw InputError(where, fmt::format("{} has a ${{ with no }}.", path));
        const std::string name = path.substr(open + 2, close - open - 2);
        const auto value = variable(name);
        if (!value || value->empty()) {
            throw InputError(
                where, fmt::format("{} needs the environment variable {}, which is not set.", path, name));
        }
        expanded += path.substr(done, open - done) + *value;
        done = close + 1;
    }
    expanded += path.substr(done);
    // A path from a variable was typed in a shell, so it starts at the working folder, not at the file.
    if (path.starts_with("${")) return expanded;
    const auto joined = std::filesystem::path(where.file).parent_path() / expanded;
    // The short form is for messages; it names another file where ".." follows a symbolic link.
    const std::string question = "path " + joined.string();
    if (!replaying_) {
        std::error_code missing;
        const bool same = std::filesystem::equivalent(joined, joined.lexically_normal(), missing);
        const bool keep_long = !same && std::filesystem::exists(joined, missing);
        answers_[question] = (keep_long ? joined : joined.lexically_normal()).string();
    }
    return answers_[question];
}

void Inputs::warn(const Location& where, const std::string& text) {
    std::string warning = located(where, text);
    if (warned_.insert(warning).second) warnings_.push_back(std::move(warning));
}

void Inputs::note(const Location& where, const std::string& text) {
    std::string note = located(where, text);
    if (noted_.insert(note).second) notes_.push_back(std::move(note));
}

}  // namespace meritsweep
