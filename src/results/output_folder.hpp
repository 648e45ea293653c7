#pragma once

#include <set>
#include <string>
#include <string_view>

namespace meritsweep {

/// A file that appears whole or not at all: it is written under another name, and renamed by `commit`.
/// Failures, such as a full disk, throw std::runtime_error naming the file.
class AtomicFile {
public:
    explicit AtomicFile(std::string path);
    ~AtomicFile();
    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;

    void write(std::string_view bytes);
    void commit();

    static std::string draft_path(const std::string& path) { return path + ".part"; }

private:
    void flush();
    [[noreturn]] void fail() const;

    std::string path_;
    std::string buffer_;
    int descriptor_ = -1;
};

/// A sweep's folder. It keeps a list of the files that meritsweep wrote, so that only those are removed.
class OutputFolder {
public:
    explicit OutputFolder(std::string root);

    const std::string& root() const { return root_; }
    std::string path(const std::string& file) const { return root_ + "/" + file; }

    /// Whether meritsweep has written here before.
    bool has_list() const { return !listed_.empty(); }

    /// Lists `file`, makes its folder, and gives the full path to write it to, with an AtomicFile.
    std::string claim(const std::string& file);

    /// Writes a whole file at once.
    void write(const std::string& file, std::string_view bytes);

    /// Removes the listed files that were not claimed through this object: what earlier runs left.
    void remove_unclaimed();

private:
    std::string root_;
    std::set<std::string> listed_;
    std::set<std::string> claimed_;
};

}  // namespace meritsweep
