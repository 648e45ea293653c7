#include "results/part_file.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <optional>

#include "core/bytes.hpp"
#include "core/text.hpp"
#include "results/history.hpp"

namespace meritsweep {
namespace {

/// On the disk it follows its size and its hash. Another layout needs another `part_file_format`.
struct PartRecord {
    std::string sum;
    std::uint64_t part = 0;
    double seconds = 0;
    std::string bytes;
};

constexpr int part_file_format = 1;
constexpr std::size_t part_size_bytes = sizeof(std::uint64_t);
constexpr std::size_t part_head_bytes = part_size_bytes + 32;
constexpr std::size_t most_unsaved_part_bytes = std::size_t{1} << 20U;

/// Shorter if the file ends first.
std::string bytes_at(std::istream& file, std::uint64_t offset, std::uint64_t size) {
    std::string bytes(size, '\0');
    file.seekg(static_cast<std::streamoff>(offset)).read(bytes.data(), static_cast<std::streamsize>(size));
    bytes.resize(static_cast<std::size_t>(file.gcount()));
    return bytes;
}

std::optional<PartRecord> sound_record(std::string_view framed) {
    if (framed.size() < part_head_bytes) return {};
    const std::string_view body = framed.substr(part_head_bytes);
    if (!framed.substr(part_size_bytes).starts_with(content_hash(body))) return {};
    return unpack<PartRecord>(body);
}

}  // namespace

std::string parts_folder(const std::string& folder) {
    return folder + "/.meritsweep-parts";
}

std::string part_file_name(const Projection& projection, const Cursor& cursor,
                           const std::string& program_version) {
    return content_hash(fmt::format("{}\n{}\n{}\n{}\n{}", part_file_format, projection.model().name,
                                    version_of(projection.model(), program_version), projection.system().hash,
                                    cursor.key_through(Stage::costly)));
}

PartFile::PartFile(std::string path) : path_(std::move(path)) {
    std::error_code absent;
    const std::uint64_t end = std::filesystem::file_size(path_, absent);
    if (absent) return;
    std::ifstream file(path_, std::ios::binary);
    while (end - saved_bytes_ >= part_head_bytes) {
        const std::string head = bytes_at(file, saved_bytes_, part_size_bytes);
        if (head.size() < part_size_bytes) break;
        const auto size = unpack<std::uint64_t>(head);
        if (size > end - saved_bytes_) break;
        const auto record = sound_record(bytes_at(file, saved_bytes_, size));
        if (!record) break;
        enter(record->sum, record->part, record->seconds, {saved_bytes_, size});
        saved_bytes_ += size;
    }
    if (saved_bytes_ < end) std::filesystem::resize_file(path_, saved_bytes_);
}

void PartFile::enter(const std::string& sum, std::uint64_t part, double seconds, Place place) {
    Entry& entry = sums_[sum];
    if (entry.parts.emplace(part, place).second) entry.seconds += seconds;
}

bool PartFile::has(const std::string& sum, std::uint64_t part) const {
    const auto entry = sums_.find(sum);
    return entry != sums_.end() && entry->second.parts.contains(part);
}

std::vector<std::string> PartFile::read(const std::string& sum, std::uint64_t first,
                                        std::uint64_t count) const {
    std::ifstream file;
    if (saved_bytes_ > 0) file.open(path_, std::ios::binary);
    std::vector<std::string> parts;
    while (parts.size() < count) {
        const std::uint64_t part = first + parts.size();
        const auto [offset, size] = sums_.at(sum).parts.at(part);
        auto record = sound_record(offset < saved_bytes_ ? bytes_at(file, offset, size)
                                                         : unsaved_.substr(offset - saved_bytes_, size));
        if (!record || record->sum != sum || record->part != part) {
            throw std::runtime_error(
                fmt::format("{} was changed or removed during the run. Run the same command again.", path_));
        }
        parts.push_back(std::move(record->bytes));
    }
    return parts;
}

double PartFile::seconds(const std::string& sum) const {
    const auto entry = sums_.find(sum);
    return entry != sums_.end() ? entry->second.seconds : 0;
}

std::vector<std::string> PartFile::answered_sums() const {
    std::vector<std::string> keys;
    for (const auto& [key, entry] : sums_) {
        if (entry.parts.contains(answer)) keys.push_back(key);
    }
    return keys;
}

std::uint64_t PartFile::count_parts() const {
    std::uint64_t count = 0;
    for (const auto& [key, entry] : sums_) count += entry.parts.size() - entry.parts.count(answer);
    return count;
}

void PartFile::add(const std::string& sum, std::uint64_t part, double seconds, std::string bytes) {
    if (has(sum, part)) return;
    const std::string body = pack(PartRecord{sum, part, seconds, std::move(bytes)});
    const Place place{saved_bytes_ + unsaved_.size(), part_head_bytes + body.size()};
    unsaved_.append(pack(place.size)).append(content_hash(body)).append(body);
    enter(sum, part, seconds, place);
    if (unsaved_.size() > most_unsaved_part_bytes) save();
}

void PartFile::save() {
    if (unsaved_.empty()) return;
    std::error_code shows_below;
    if (saved_bytes_ == 0)
        std::filesystem::create_directory(std::filesystem::path(path_).parent_path(), shows_below);
    std::ofstream file(path_, std::ios::binary | std::ios::app);
    file << unsaved_;
    file.close();
    if (!file) {
        throw std::runtime_error(
            fmt::format("cannot write {}: {}. What was saved is intact: make room on the disk or under your "
                        "quota, then run the same command again.",
                        path_, std::strerror(errno)));
    }
    saved_bytes_ += unsaved_.size();
    std::string().swap(unsaved_);
}

void remove_part_file(const std::string& path) {
    std::error_code stays;
    if (std::filesystem::remove(path, stays))
        std::filesystem::remove(std::filesystem::path(path).parent_path(), stays);
}

}  // namespace meritsweep
