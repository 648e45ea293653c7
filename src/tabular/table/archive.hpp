#pragma once

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

struct zip;

namespace meritsweep {

constexpr std::size_t most_unpacked_bytes = std::size_t{512} << 20U;

/// The zip archive of a workbook. It refuses to unpack more than `most_unpacked_bytes`.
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
    void count_unpacked(std::size_t& total, std::size_t more) const;

    std::string file_;
    std::unique_ptr<zip, void (*)(zip*)> zip_;
    std::size_t unpacked_ = 0;
};

}  // namespace meritsweep
