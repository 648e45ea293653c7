#include "results/output_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

namespace meritsweep {
namespace {

namespace fs = std::filesystem;

constexpr const char* list_file = ".meritsweep-files";

bool stays_inside(const fs::path& file) {
    return !file.empty() && file.is_relative() && std::ranges::count(file, fs::path("..")) == 0;
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
    descriptor_ = ::open(draft_path(path_).c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (descriptor_ < 0) fail();
}

AtomicFile::~AtomicFile() {
    if (descriptor_ < 0) return;
    ::close(descriptor_);
    ::unlink(draft_path(path_).c_str());
}

void AtomicFile::write(std::string_view bytes) {
    buffer_ += bytes;
    if (buffer_.size() >= std::size_t{1} << 20U) flush();
}

void AtomicFile::flush() {
    for (std::string_view rest = buffer_; !rest.empty();) {
        const auto written = ::write(descriptor_, rest.data(), rest.size());
        if (written < 0 && errno != EINTR) fail();
        if (written > 0) rest.remove_prefix(static_cast<std::size_t>(written));
    }
    buffer_.clear();
}

void AtomicFile::commit() {
    flush();
    // A network file system reports a full disk only when a descriptor is closed.
    if (::close(::dup(descriptor_)) != 0) fail();
    if (::rename(draft_path(path_).c_str(), path_.c_str()) != 0) fail();
    ::close(descriptor_);
    descriptor_ = -1;
}

void AtomicFile::fail() const {
    throw std::runtime_error(fmt::format("cannot write {}: {}.", path_, std::strerror(errno)));
}

OutputFolder::OutputFolder(std::string root) : root_(std::move(root)) {
    std::ifstream list(path(list_file));
    for (std::string file; std::getline(list, file);) {
        if (stays_inside(file)) listed_.insert(file);
    }
}

std::string OutputFolder::claim(const std::string& file) {
    if (!stays_inside(file) || file.find('\n') != std::string::npos) {
        throw std::logic_error(fmt::format("{} is not a file inside the output folder", file));
    }
    std::error_code error;
    fs::create_directories(fs::path(path(file)).parent_path(), error);
    if (error) throw std::runtime_error(fmt::format("cannot write {}: {}.", path(file), error.message()));
    claimed_.insert(file);
    if (listed_.insert(file).second) {
        std::ofstream list(path(list_file), std::ios::app);
        if (!(list << file << '\n' << std::flush)) {
            throw std::runtime_error(
                fmt::format("cannot write {}: {}.", path(list_file), std::strerror(errno)));
        }
    }
    return path(file);
}

void OutputFolder::write(const std::string& file, std::string_view bytes) {
    AtomicFile output(claim(file));
    output.write(bytes);
    output.commit();
}

void OutputFolder::remove_unclaimed() {
    std::error_code kept;
    for (const auto& file : listed_) {
        if (claimed_.contains(file)) continue;
        fs::remove(path(file), kept);
        fs::remove(AtomicFile::draft_path(path(file)), kept);
        for (auto folder = fs::path(file).parent_path(); !folder.empty(); folder = folder.parent_path()) {
            ::rmdir(path(folder.string()).c_str());
        }
    }
    listed_ = claimed_;
    if (listed_.empty()) {
        fs::remove(path(list_file), kept);
        return;
    }
    AtomicFile list(path(list_file));
    for (const auto& file : listed_) list.write(file + "\n");
    list.commit();
}

}  // namespace meritsweep
