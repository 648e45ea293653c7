#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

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
    /// Completes the draft, and gives its path. It goes with the object, unless it is renamed.
    std::string finish();
    void commit();

    /// Beside `path`, under a name that no user would choose.
    static std::string draft_path(const std::string& path);

private:
    void flush();
    [[noreturn]] void fail() const;

    std::string path_;
    std::string buffer_;
    int descriptor_ = -1;
};

void write_file(const std::string& path, std::string_view bytes);

/// Whether anything has this name, even a link that leads nowhere.
bool is_taken(const std::string& path);

/// Identifies the content of a plain file. Empty for a link, a folder, or what cannot be read.
std::string file_hash(const std::string& path);

/// A sweep's folder. It keeps a list of the files that meritsweep wrote, with their hashes, and replaces or
/// removes a file only while it still has such a hash. Any other file is the user's. Names are relative to
/// the folder.
class OutputFolder {
public:
    /// Where the outputs of a run wait while a changed one makes their replacements.
    static constexpr const char* previous_run = "previous-run";

    /// `inputs` are paths of files that count as the user's, whoever wrote them.
    explicit OutputFolder(std::string root, const std::vector<std::string>& inputs = {});

    const std::string& root() const { return root_; }
    std::string path(const std::string& file) const { return root_ + "/" + file; }

    /// Whether `file` could be written without harm to one of the user's.
    bool is_free(const std::string& file) const { return !obstacle(file); }
    /// Throws std::runtime_error, with what to do, unless all are free.
    void require_free(const std::vector<std::string>& files) const;

    /// Makes the folder of `file`, lists it as wanted, and gives its full path, for an AtomicFile.
    std::string claim(const std::string& file);

    /// Renames a finished draft to `file`, unless that has the same bytes already. If the user has taken the
    /// name, it warns and uses another. Gives the name.
    std::string publish(const std::string& file, const std::string& draft);
    /// Writes and publishes a whole file at once.
    std::string write(const std::string& file, std::string_view bytes);
    /// For a file that is wanted, but could not be made: an older one must not stand in its place.
    void withdraw(const std::string& file);

    /// Before writing `sources`, by name and bytes: keeps those of `products` that were made from the very
    /// same, here or in `previous_run`, and removes the others. Gives the kept.
    std::set<std::string> keep_products(const std::map<std::string, std::string>& sources,
                                        const std::vector<std::string>& products);

    /// For a folder that was copied without its list: takes `files` for outputs that may have been edited.
    void adopt_if_unlisted(const std::vector<std::string>& files);

    /// Moves the outputs into `previous_run`.
    void set_aside();

    /// Removes the listed files that were not claimed through this object: what earlier runs left.
    void remove_unclaimed(bool keep_previous_run = false);

    /// Identifies the listed files. None if one is missing or changed.
    std::optional<std::string> state() const;

    const std::vector<std::string>& warnings() const { return warnings_; }

private:
    struct Entry {
        std::set<std::string> hashes;  ///< Two while a new version takes the place of an old one.
        bool may_be_edited = false;    ///< It is newer than a list that had no hashes yet.
    };

    std::optional<std::string> obstacle(const std::string& file) const;
    bool is_input(const std::string& file) const;
    /// Empty if the file is absent or the user's.
    std::string own_hash(const std::string& file) const;
    void make_folder_for(const std::string& file) const;
    void append(const std::string& file, const std::string& hash, bool may_be_edited = false);
    void save_list();
    void remove(const std::string& file);
    void remove_empty_folders(const std::string& file) const;

    std::string root_;
    std::set<std::pair<unsigned long, unsigned long>> inputs_;  ///< By device and inode.
    std::map<std::string, Entry> listed_;
    std::set<std::string> claimed_;
    std::vector<std::string> warnings_;
    bool lacks_hashes_ = false;
};

}  // namespace meritsweep
