#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "plan/projection.hpp"

namespace meritsweep {

/// Where the sweep in `folder` keeps its part files. It is there only while it holds some.
std::string parts_folder(const std::string& folder);

/// The name of the part file for the cursor's evaluation, and for all that share its costly stages. It
/// digests what keys a result, so no file is ever stale.
std::string part_file_name(const Projection& projection, const Cursor& cursor,
                           const std::string& program_version);

/// The folder goes with its last file.
void remove_part_file(const std::string& path);

/// The parts and answers of the sums that some unfinished evaluations have asked for, each sum under a key.
///
/// They are bulky and soon of no use, so they stay out of results.db. The file only grows, and each record
/// has a checksum: whatever follows a torn or damaged one is dropped, and computed again.
class PartFile {
public:
    /// Stands for a part's number.
    static constexpr std::uint64_t answer = UINT64_MAX;

    /// Takes in what the file holds, if it exists.
    explicit PartFile(std::string path);

    bool has(const std::string& sum, std::uint64_t part) const;
    /// They must be there.
    std::vector<std::string> read(const std::string& sum, std::uint64_t first, std::uint64_t count) const;
    /// What the sum's records took to compute.
    double seconds(const std::string& sum) const;
    std::vector<std::string> answered_sums() const;
    /// Of all sums, and without their answers.
    std::uint64_t count_parts() const;

    /// Does nothing if it is there.
    void add(const std::string& sum, std::uint64_t part, double seconds, std::string bytes);
    /// Makes all that was added outlast the process.
    void save();
    const std::string& path() const { return path_; }

private:
    struct Place {
        std::uint64_t offset = 0;
        std::uint64_t size = 0;
    };

    struct Entry {
        std::map<std::uint64_t, Place> parts;
        double seconds = 0;
    };

    void enter(const std::string& sum, std::uint64_t part, double seconds, Place place);

    std::string path_;
    std::map<std::string, Entry> sums_;
    std::uint64_t saved_bytes_ = 0;
    std::string unsaved_;
};

}  // namespace meritsweep
