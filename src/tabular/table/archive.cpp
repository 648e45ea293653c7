#include "tabular/table/archive.hpp"

#include <fmt/format.h>
#include <zip.h>

#include <charconv>
#include <optional>
#include <vector>

#include "core/error.hpp"
#include "core/text.hpp"
#include "tabular/table/encoding.hpp"

namespace meritsweep {
namespace {

/// What all spellings of one part's name have in common. Some Windows libraries write backslashes.
std::string part_key(std::string_view name) {
    std::string key;
    for (std::size_t at = 0; at < name.size(); ++at) {
        unsigned char code = 0;
        const char* digits = name.data() + at + 1;
        if (name[at] == '%' && at + 2 < name.size() &&
            std::from_chars(digits, digits + 2, code, 16).ptr == digits + 2) {
            key += static_cast<char>(code);
            at += 2;
        } else {
            key += name[at] == '\\' ? '/' : name[at];
        }
    }
    return lower_case(key.starts_with('/') ? key.substr(1) : key);
}

/// A part may be stored in pieces, from NAME/[0].piece to NAME/[n].last.piece. Cuts that ending off.
std::optional<double> take_piece_number(std::string& key) {
    const std::size_t open = key.rfind("/[");
    if (open == std::string::npos || !key.ends_with(".piece")) return {};
    const auto number = parse_number(key.substr(open + 2, key.find(']', open) - open - 2));
    if (number) key.resize(open);
    return number;
}

}  // namespace

Archive::Archive(std::string_view bytes, std::string file)
    : file_(std::move(file)), zip_(nullptr, &zip_discard) {
    zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
    if (source != nullptr) zip_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
    if (!zip_) {
        zip_source_free(source);
        refuse_as_damaged("it is cut short, or no zip archive");
    }
    std::size_t declared = 0;
    const auto entries = static_cast<zip_uint64_t>(zip_get_num_entries(zip_.get(), 0));
    for (zip_uint64_t entry = 0; entry < entries; ++entry) {
        zip_stat_t facts;
        if (zip_stat_index(zip_.get(), entry, 0, &facts) != 0) continue;
        count_unpacked(declared, facts.size);
        std::string key = part_key(facts.name);
        const double piece = take_piece_number(key).value_or(0);
        parts_[key].emplace(piece, entry);
    }
}

bool Archive::has(const std::string& part) const {
    return parts_.contains(part_key(part));
}

void Archive::unpack(const std::string& part, const std::function<void(std::string_view)>& take) {
    const auto pieces = parts_.find(part_key(part));
    if (pieces == parts_.end()) refuse_as_damaged(fmt::format("its part {} is missing", in_quotes(part)));
    double expected = 0;
    for (const auto& [piece, entry] : pieces->second) {
        if (piece != expected++) refuse_as_damaged(fmt::format("a piece of {} is missing", in_quotes(part)));
        unpack_entry(entry, take);
    }
}

void Archive::unpack_entry(std::uint64_t entry, const std::function<void(std::string_view)>& take) {
    const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> stream(zip_fopen_index(zip_.get(), entry, 0),
                                                                   &zip_fclose);
    if (!stream) refuse_as_damaged(zip_strerror(zip_.get()));
    zip_stat_t facts{};
    zip_stat_index(zip_.get(), entry, 0, &facts);
    const std::size_t declared_end = unpacked_ + facts.size;
    std::vector<char> block(std::size_t{1} << 16U);
    while (const zip_int64_t count = zip_fread(stream.get(), block.data(), block.size())) {
        if (count < 0) refuse_as_damaged(zip_file_strerror(stream.get()));
        count_unpacked(unpacked_, static_cast<std::size_t>(count));  // A part may be named many times.
        if (unpacked_ > declared_end) refuse_as_damaged("a part is larger than it says");
        take({block.data(), static_cast<std::size_t>(count)});
    }
}

void Archive::refuse_as_damaged(const std::string& cause) const {
    throw InputError({file_}, fmt::format("this workbook is damaged: {}. Save it again, or as CSV.", cause));
}

void Archive::count_unpacked(std::size_t& total, std::size_t more) const {
    if (more > most_unpacked_bytes - total) {
        throw InputError({file_}, fmt::format("unpacked, this workbook is over the limit of {} MB. Save the "
                                              "sheet that you need as CSV.",
                                              most_unpacked_bytes >> 20U));
    }
    total += more;
}

}  // namespace meritsweep
