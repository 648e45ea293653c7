#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace meritsweep {

constexpr std::size_t most_unpacked_bytes = std::size_t{512} << 20U;

/// The zip archive of a workbook. It refuses to unpack more than `most_unpacked_bytes`.
/// Parts are named from the root, as in "xl/styles.xml", in any letter case and with any percent escapes.
class Archive {
public:
    /// `bytes` must outlive the archive.
    Archive(std::string_view bytes, std::string file);

    bool has(const std::string& part) const;

    /// Hands the part to `take`, a block at a time.
    void unpack(const std::string& part, const std::function<void(std::string_view)>& take);

    std::size_t unpacked_bytes() const { return unpacked_; }

    [[noreturn]] void refuse_as_damaged(const std::string& cause) const;

private:
    void unpack_entry(std::uint64_t entry, const std::function<void(std::string_view)>& take);
    void count_unpacked(std::size_t& total, std::size_t more) const;

    std::string file_;
    std::unique_ptr<zip, void (*)(zip*)> zip_;
    /// The entries of each part, by the number of their piece. Most parts have one.
    std::map<std::string, std::map<double, std::uint64_t>> parts_;
    std::size_t unpacked_ = 0;
};

}  // namespace meritsweep
