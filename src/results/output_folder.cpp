#include "results/output_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>

#include "core/stop.hpp"
#include "core/text.hpp"
#include "results/last_run.hpp"
#include "results/store.hpp"

namespace meritsweep {
namespace {

namespace fs = std::filesystem;

/// A line is a name, a tab, and a hash or "-"; "?" before the hash is `may_be_edited`. Release 0.1 wrote
/// names alone.
constexpr const char* list_file = ".meritsweep-files";
constexpr std::size_t hash_digits = 32;

bool stays_inside(const fs::path& file) {
    return !file.empty() && file.is_relative() && std::ranges::count(file, fs::path("..")) == 0;
}

std::string list_line(const std::string& file, const std::string& hash, bool may_be_edited) {
    return fmt::format("{}\t{}{}\n", file, may_be_edited ? "?" : "", hash.empty() ? "-" : hash);
}

std::string set_aside_name(const std::string& file) {
    return fmt::format("{}/{}", OutputFolder::previous_run, file);
}

bool is_set_aside(const std::string& file) {
    return file.starts_with(set_aside_name(""));
}

/// summary.csv, then summary-WORD.csv, summary-WORD-2.csv and so on.
std::string variant(const fs::path& file, const char* word, int copy) {
    if (copy == 0) return file;
    return file.parent_path() / fmt::format("{}-{}{}{}", file.stem().string(), word,
                                            copy > 1 ? fmt::format("-{}", copy) : "",
                                            file.extension().string());
}

/// A file that was moved into place keeps its date, but not its time of change. Copying the whole folder
/// renews those of all its files, though within moments.
bool is_newer(const std::string& file, const std::string& than) {
    struct stat one {};
    struct stat other {};
    if (::stat(file.c_str(), &one) != 0 || ::stat(than.c_str(), &other) != 0) return false;
    return std::pair(one.st_mtim.tv_sec, one.st_mtim.tv_nsec) >
               std::pair(other.st_mtim.tv_sec, other.st_mtim.tv_nsec) ||
           one.st_ctim.tv_sec > other.st_ctim.tv_sec + 2;
}

void move_file(const std::string& from, const std::string& to) {
    std::error_code error;
    fs::rename(from, to, error);
    if (error == std::errc::cross_device_link) {  // tables/ may be a link to another disk
        const std::string draft = AtomicFile::draft_path(to);
        if (fs::copy_file(from, draft, fs::copy_options::overwrite_existing, error))
            fs::rename(draft, to, error);
        if (!error) fs::remove(from, error);
    }
    if (error) throw std::runtime_error(fmt::format("cannot write {}: {}.", to, error.message()));
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
    ::unlink(draft_path(path_).c_str());
    descriptor_ = ::open(draft_path(path_).c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor_ < 0) fail();
}

AtomicFile::~AtomicFile() {
    if (descriptor_ < 0) return;
    ::close(descriptor_);
    ::unlink(draft_path(path_).c_str());
}

std::string AtomicFile::draft_path(const std::string& path) {
    const fs::path file = path;
    return file.parent_path() / (".meritsweep-draft-" + content_hash(file.filename().string()).substr(0, 16));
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

std::string AtomicFile::finish() {
    flush();
    // A network file system reports a full disk only when a descriptor is closed.
    if (::close(::dup(descriptor_)) != 0) fail();
    return draft_path(path_);
}

void AtomicFile::commit() {
    if (::rename(finish().c_str(), path_.c_str()) != 0) fail();
    ::close(descriptor_);
    descriptor_ = -1;
}

void AtomicFile::fail() const {
    throw std::runtime_error(fmt::format("cannot write {}: {}.", path_, std::strerror(errno)));
}

void write_file(const std::string& path, std::string_view bytes) {
    AtomicFile file(path);
    file.write(bytes);
    file.commit();
}

bool is_taken(const std::string& path) {
    struct stat status {};
    return ::lstat(path.c_str(), &status) == 0;
}

std::string file_hash(const std::string& path) {
    struct stat status {};
    if (::lstat(path.c_str(), &status) != 0 || !S_ISREG(status.st_mode)) return "";
    std::ifstream file(path, std::ios::binary);
    std::string block(std::min(static_cast<std::size_t>(status.st_size) + 1, std::size_t{1} << 18U), '\0');
    std::string hash;
    while (file) {
        // A small file is finished even after a signal: run.json has to say that the run began.
        if (!hash.empty()) throw_if_stop_requested();
        file.read(block.data(), static_cast<std::streamsize>(block.size()));
        hash += content_hash({block.data(), static_cast<std::size_t>(file.gcount())});
    }
    return file.eof() ? content_hash(hash) : "";
}

OutputFolder::OutputFolder(std::string root, const std::vector<std::string>& inputs)
    : root_(std::move(root)) {
    for (const auto& input : inputs) {
        if (struct stat status{}; ::stat(input.c_str(), &status) == 0)
            inputs_.emplace(status.st_dev, status.st_ino);
    }
    std::ifstream list(path(list_file));
    for (std::string line; std::getline(list, line);) {
        const std::size_t tab = line.rfind('\t');
        const std::string file = line.substr(0, tab);
        if (!stays_inside(file)) continue;
        Entry& entry = listed_[file];
        if (file == Store::file_name) continue;
        if (tab == std::string::npos) {
            lacks_hashes_ = true;
            if (const std::string hash = file_hash(path(file)); !hash.empty()) entry.hashes.insert(hash);
            entry.may_be_edited = is_newer(path(file), path(list_file));
        } else if (line.size() > tab + hash_digits) {
            entry.hashes.insert(line.substr(line.size() - hash_digits));
            entry.may_be_edited = line[tab + 1] == '?';
        }
    }
}

bool OutputFolder::is_input(const std::string& file) const {
    struct stat status {};
    return ::stat(path(file).c_str(), &status) == 0 && inputs_.contains({status.st_dev, status.st_ino});
}

std::string OutputFolder::own_hash(const std::string& file) const {
    const auto entry = listed_.find(file);
    if (entry == listed_.end() || entry->second.hashes.empty() || is_input(file)) return "";
    const std::string hash = file_hash(path(file));
    return entry->second.hashes.contains(hash) ? hash : "";
}

std::optional<std::string> OutputFolder::obstacle(const std::string& file) const {
    for (auto folder = fs::path(file).parent_path(); !folder.empty(); folder = folder.parent_path()) {
        std::error_code error;
        if (is_taken(path(folder)) && !fs::is_directory(path(folder), error))
            return path(folder) + " is no folder, and stands where one is needed";
    }
    if (!is_taken(path(file)) || !own_hash(file).empty()) return {};
    const auto entry = listed_.find(file);
    const bool was_ours = entry != listed_.end() && !entry->second.hashes.empty();
    return fmt::format("{} {}, and would be overwritten", path(file),
                       is_input(file) ? "is an input of the job"
                       : was_ours     ? "has been changed since meritsweep wrote it"
                                      : "is not from a sweep in this folder");
}

void OutputFolder::require_free(const std::vector<std::string>& files) const {
    constexpr std::size_t most_named = 10;
    std::set<std::string> obstacles;
    for (const auto& file : files) {
        if (const auto found = obstacle(file)) obstacles.insert(*found);
        if (obstacles.size() == most_named) break;
    }
    if (obstacles.empty()) return;
    throw std::runtime_error(fmt::format("{}. Move {}, or run the job into another folder with --out.",
                                         join({obstacles.begin(), obstacles.end()}, ".\n"),
                                         obstacles.size() == 1 ? "it" : "them"));
}

void OutputFolder::make_folder_for(const std::string& file) const {
    std::error_code error;
    fs::create_directories(fs::path(path(file)).parent_path(), error);
    if (error) throw std::runtime_error(fmt::format("cannot write {}: {}.", path(file), error.message()));
}

void OutputFolder::append(const std::string& file, const std::string& hash, bool may_be_edited) {
    if (lacks_hashes_) save_list();
    std::ofstream list(path(list_file), std::ios::app);
    if (!(list << list_line(file, hash, may_be_edited) << std::flush))
        throw std::runtime_error(fmt::format("cannot write {}: {}.", path(list_file), std::strerror(errno)));
    Entry& entry = listed_[file];
    if (!hash.empty()) entry.hashes.insert(hash);
    entry.may_be_edited = may_be_edited;
}

void OutputFolder::save_list() {
    lacks_hashes_ = false;
    std::string text;
    for (const auto& [file, entry] : listed_) {
        if (entry.hashes.empty()) text += list_line(file, "", false);
        for (const auto& hash : entry.hashes) text += list_line(file, hash, entry.may_be_edited);
    }
    std::string saved;
    std::getline(std::ifstream(path(list_file)), saved, '\0');
    if (text != saved) write_file(path(list_file), text);
}

std::string OutputFolder::claim(const std::string& file) {
    if (!stays_inside(file) || file.find('\n') != std::string::npos) {
        throw std::logic_error(fmt::format("{} is not a file inside the output folder", file));
    }
    make_folder_for(file);
    claimed_.insert(file);
    if (!listed_.contains(file)) append(file, "");
    return path(file);
}

std::string OutputFolder::publish(const std::string& file, const std::string& draft) {
    const std::string hash = file_hash(draft);
    std::string name = file;
    std::string present = own_hash(name);
    for (int copy = 1; present.empty() && is_taken(path(name)); ++copy) {
        claimed_.erase(name);
        name = variant(file, "new", copy);
        present = own_hash(name);
    }
    if (name != file)
        warnings_.push_back(
            fmt::format("{} is yours and stays as it is, so the new one is {}.", path(file), path(name)));
    claim(name);
    if (present != hash) {
        if (!present.empty() && listed_[name].may_be_edited) remove(name);
        append(name, hash);
        make_folder_for(name);
        // The same bytes come back with their date, so that nothing made from them seems out of date.
        const std::string aside = set_aside_name(name);
        const bool returns =
            listed_.contains(aside) && listed_[aside].hashes.contains(hash) && own_hash(aside) == hash;
        move_file(returns ? path(aside) : draft, path(name));
    }
    ::unlink(draft.c_str());
    listed_[name] = {{hash}};
    return name;
}

std::string OutputFolder::write(const std::string& file, std::string_view bytes) {
    AtomicFile output(claim(file));
    output.write(bytes);
    return publish(file, output.finish());
}

void OutputFolder::withdraw(const std::string& file) {
    claim(file);
    remove(file);
    listed_[file] = {};
}

std::set<std::string> OutputFolder::keep_products(const std::map<std::string, std::string>& sources,
                                                  const std::vector<std::string>& products) {
    const auto has_sources = [&](const std::string& place) {
        return std::ranges::all_of(sources, [&](const auto& source) {
            if (own_hash(place + source.first).empty()) return false;
            std::string bytes;
            std::getline(std::ifstream(path(place + source.first)), bytes, '\0');
            return bytes == source.second;
        });
    };
    const bool are_here = has_sources("");
    const bool are_aside = !are_here && has_sources(set_aside_name(""));
    std::set<std::string> kept;
    for (const auto& file : products) {
        const std::string from = are_aside ? set_aside_name(file) : file;
        const std::string hash = are_here || are_aside ? own_hash(from) : "";
        if (!are_here && !own_hash(file).empty()) remove(file);
        if (hash.empty() || listed_.at(from).may_be_edited || (are_aside && is_taken(path(file)))) continue;
        claim(file);
        if (are_aside) {
            append(file, hash);
            move_file(path(from), path(file));
        }
        kept.insert(file);
    }
    return kept;
}

void OutputFolder::adopt_if_unlisted(const std::vector<std::string>& files) {
    if (is_taken(path(list_file)) || !Store::is_store(path(Store::file_name)) || !read_last_run(root_))
        return;
    for (const auto& file : files) {
        if (const std::string hash = file_hash(path(file)); !hash.empty()) append(file, hash, true);
    }
}

void OutputFolder::remove(const std::string& file) {
    const Entry& entry = listed_.at(file);
    if (entry.hashes.empty() || !is_taken(path(file)) || is_input(file)) return;
    if (own_hash(file).empty()) {
        warnings_.push_back(fmt::format(
            "{} has been changed since meritsweep wrote it, so it stays. It is no result of this run.",
            path(file)));
    } else if (entry.may_be_edited) {
        const std::string aside = is_set_aside(file) ? file : set_aside_name(file);
        std::string kept = aside;
        for (int copy = 1; is_taken(path(kept)); ++copy) kept = variant(aside, "kept", copy);
        make_folder_for(kept);
        move_file(path(file), path(kept));
        warnings_.push_back(fmt::format("an earlier {} may have been edited, so it is kept as {}.",
                                        fs::path(file).filename().string(), path(kept)));
    } else {
        ::unlink(path(file).c_str());
    }
}

void OutputFolder::remove_empty_folders(const std::string& file) const {
    for (auto folder = fs::path(file).parent_path(); !folder.empty(); folder = folder.parent_path())
        ::rmdir(path(folder).c_str());
}

void OutputFolder::set_aside() {
    for (const auto& [file, entry] : std::map(listed_)) {
        const std::string hash = is_set_aside(file) ? "" : own_hash(file);
        if (hash.empty()) continue;
        const std::string aside = set_aside_name(file);
        if (!own_hash(aside).empty()) {
            remove(file);  // The last run to end has the place, and this is from one that was stopped.
        } else {
            std::string name = aside;
            if (is_taken(path(previous_run)) && !fs::is_directory(path(previous_run))) require_free({aside});
            for (int copy = 1; is_taken(path(name)); ++copy) name = variant(aside, "old", copy);
            append(name, hash, entry.may_be_edited);
            make_folder_for(name);
            move_file(path(file), path(name));
        }
        listed_.erase(file);
        remove_empty_folders(file);
    }
    save_list();
}

void OutputFolder::remove_unclaimed(bool keep_previous_run) {
    for (auto item = listed_.begin(); item != listed_.end();) {
        const std::string& file = item->first;
        if (claimed_.contains(file) || file == Store::file_name ||
            (keep_previous_run && is_set_aside(file))) {
            ++item;
            continue;
        }
        remove(file);
        ::unlink(AtomicFile::draft_path(path(file)).c_str());
        remove_empty_folders(file);
        item = listed_.erase(item);
    }
    save_list();
}

std::optional<std::string> OutputFolder::state() const {
    std::string text;
    for (const auto& item : listed_) {
        if (item.first == Store::file_name) continue;
        const std::string hash = own_hash(item.first);
        if (hash.empty()) return {};
        text += list_line(item.first, hash, item.second.may_be_edited);
    }
    return content_hash(text);
}

}  // namespace meritsweep
