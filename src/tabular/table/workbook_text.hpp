#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace meritsweep {

/// Many short texts, at four bytes each beyond their characters.
class TextPool {
public:
    void add(std::string_view text) {
        characters_ += text;
        ends_.push_back(static_cast<std::uint32_t>(characters_.size()));
    }
    std::size_t size() const { return ends_.size() - 1; }
    std::string_view operator[](std::size_t i) const {
        return std::string_view(characters_).substr(ends_[i], ends_[i + 1] - ends_[i]);
    }

private:
    std::string characters_;
    std::vector<std::uint32_t> ends_{0};
};

/// The text behind a workbook's escapes, such as _x0020_ for a space, with no control characters.
std::string unescaped_text(std::string_view text);

/// Whether `path` holds a piece of the string at `string_path`: its text or that of a run in another font,
/// but not a phonetic guide.
bool is_piece_of_string(std::string_view path, std::string_view string_path);

}  // namespace meritsweep
