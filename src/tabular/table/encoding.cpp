#include "tabular/table/encoding.hpp"

#include <fmt/format.h>
#include <iconv.h>
#include <uchardet.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <memory>

#include "core/error.hpp"

namespace meritsweep {
namespace {

using namespace std::string_view_literals;

struct Signature {
    std::string_view bytes;
    const char* meaning;
};

// UTF-32LE starts like UTF-16LE, so it comes first.
constexpr std::array byte_order_marks{
    Signature{"\xEF\xBB\xBF"sv, "UTF-8"}, Signature{"\xFF\xFE\0\0"sv, "UTF-32LE"},
    Signature{"\0\0\xFE\xFF"sv, "UTF-32BE"}, Signature{"\xFF\xFE"sv, "UTF-16LE"},
    Signature{"\xFE\xFF"sv, "UTF-16BE"}};

constexpr std::array other_formats{
    Signature{"\xD0\xCF\x11\xE0"sv, "an old or password-protected Excel file. Save it as .xlsx or CSV"},
    Signature{"\x1F\x8B"sv, "a compressed file. Unpack it first"},
    Signature{"PAR1\x15"sv, "a Parquet file. Save it as CSV"},
    Signature{"%PDF-"sv, "a PDF document. Save its table as CSV"}};

bool is_high(char c) {
    return static_cast<unsigned char>(c) >= 0x80;
}

bool is_continuation(char c) {
    return (static_cast<unsigned char>(c) & 0xC0U) == 0x80;
}

/// The length of the UTF-8 sequence that starts `text`, or 0 (Unicode 15, table 3-7).
std::size_t sequence_length(std::string_view text) {
    const auto lead = static_cast<unsigned char>(text[0]);
    if (lead < 0x80) return 1;
    const std::size_t length = lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
    if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
    const auto second = static_cast<unsigned char>(text[1]);
    if (second < (lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80)) return 0;
    if (second > (lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF)) return 0;
    return std::ranges::all_of(text.substr(1, length - 1), is_continuation) ? length : 0;
}

std::size_t valid_prefix(std::string_view text) {
    std::size_t at = 0;
    while (at < text.size()) {
        const std::size_t length = is_high(text[at]) ? sequence_length(text.substr(at)) : 1;
        if (length == 0) break;
        at += length;
    }
    return at;
}

/// One copy of "\r" too many before "\n" is what Python's csv module writes on Windows.
void unify_line_ends(std::string& text) {
    std::size_t kept = text.find('\r');
    if (kept == std::string::npos) return;
    for (std::size_t at = kept; at < text.size(); ++at) {
        if (text[at] != '\r') {
            text[kept++] = text[at];
        } else if (text[at + 1] != '\n' && text.compare(at + 1, 2, "\r\n") != 0) {
            text[kept++] = '\n';
        }
    }
    text.resize(kept);
}

Location end_of(std::string text, const std::string& file) {
    unify_line_ends(text);
    return {file, static_cast<int>(std::ranges::count(text, '\n')) + 1};
}

[[noreturn]] void refuse_bytes(const Location& where, const std::string& encoding) {
    throw InputError(where,
                     fmt::format("this line is not valid {} text. Save the file as UTF-8 or, for a table, "
                                 "name its encoding with the key `encoding`.",
                                 encoding));
}

using Converter = std::unique_ptr<void, int (*)(iconv_t)>;

Converter open_converter(const std::string& encoding) {
    iconv_t handle = iconv_open("UTF-8", encoding.c_str());
    return {reinterpret_cast<std::intptr_t>(handle) == -1 ? nullptr : handle, &iconv_close};
}

std::string converted(std::string_view bytes, const std::string& encoding, const std::string& file) {
    const Converter converter = open_converter(encoding);
    if (!converter) throw InputError({file}, fmt::format("this system cannot decode {}.", encoding));
    std::string text;
    std::array<char, 16384> block;
    char* in = const_cast<char*>(bytes.data());  // iconv only reads it.
    for (std::size_t in_left = bytes.size(); in_left > 0;) {
        char* out = block.data();
        std::size_t out_left = block.size();
        const bool stopped =
            iconv(converter.get(), &in, &in_left, &out, &out_left) == SIZE_MAX && errno != E2BIG;
        text.append(block.data(), out);
        if (stopped) refuse_bytes(end_of(std::move(text), file), encoding);
    }
    return text;
}

/// Digits and separators in UTF-16 have a zero in every other byte.
std::string unmarked_utf16(std::string_view bytes) {
    const std::size_t sample = std::min<std::size_t>(bytes.size(), 4096);
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < sample; ++i) zeros[i % 2] += bytes[i] == '\0' ? 1 : 0;
    if (zeros[1] > sample / 4 && zeros[0] <= sample / 20) return "UTF-16LE";
    if (zeros[0] > sample / 4 && zeros[1] <= sample / 20) return "UTF-16BE";
    return "";
}

/// Shift-JIS puts ASCII bytes inside its characters, so it has no long runs of high bytes. It is known by
/// whole words of pairs that begin with bytes which Western code pages keep for rare signs.
bool is_shift_jis(std::string_view bytes) {
    std::size_t usual = 0, rare = 0, run = 0, longest_run = 0;
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        const auto lead = static_cast<unsigned char>(bytes[at]);
        const bool is_usual = lead >= 0x81 && lead <= 0x9F;
        run = is_usual ? run + 1 : 0;
        longest_run = std::max(longest_run, run);
        if (lead < 0x80) continue;
        ++(is_usual ? usual : rare);
        if (lead >= 0xA1 && lead <= 0xDF) continue;  // Half-width kana are one byte.
        const auto trail = static_cast<unsigned char>(++at < bytes.size() ? bytes[at] : '\0');
        if (lead == 0x80 || lead == 0xA0 || trail < 0x40 || trail == 0x7F || trail > 0xFC) return false;
    }
    return longest_run >= 2 && usual > 3 * rare;
}

/// A detector needs running text. A few accented letters in a table of numbers tell it nothing, and are
/// nearly always Western European; whole words of high bytes are another script, which it does tell apart.
std::string likely_code_page(std::string_view bytes) {
    std::string words;
    std::size_t high = 0, in_runs = 0, in_utf8 = 0;
    for (std::size_t at = 0; at < bytes.size() && words.size() < 65536; ++at) {
        if (!is_high(bytes[at])) continue;
        std::size_t end = at;
        while (end < bytes.size() && end - at < 1024 && is_high(bytes[end])) ++end;
        const auto run = bytes.substr(at, end - at);
        high += run.size();
        in_runs += run.size() >= 3 ? run.size() : 0;
        in_utf8 += is_utf8(run) ? run.size() : 0;
        words += bytes.substr(at, end - at + 1);
        at = end;
    }
    if (2 * in_utf8 > high) return "UTF-8";
    if (is_shift_jis(bytes)) return "CP932";
    if (3 * in_runs < high) return "WINDOWS-1252";
    const std::unique_ptr<uchardet, void (*)(uchardet_t)> detector(uchardet_new(), &uchardet_delete);
    const std::string_view sample = bytes.size() <= 65536 ? bytes : words;
    uchardet_handle_data(detector.get(), sample.data(), sample.size());
    uchardet_data_end(detector.get());
    const std::string name = uchardet_get_charset(detector.get());
    if (name == "SHIFT_JIS") return "CP932";
    if (name == "MAC-CYRILLIC") return "WINDOWS-1251";
    return name == "ISO-8859-1" || !is_known_encoding(name) ? "WINDOWS-1252" : name;
}

}  // namespace

DecodedText decode_text(std::string_view bytes, const std::string& encoding, const std::string& file) {
    for (const auto& format : other_formats) {
        if (bytes.starts_with(format.bytes))
            throw InputError({file}, fmt::format("this is {}.", format.meaning));
    }
    DecodedText decoded;
    std::string source = encoding.empty() ? unmarked_utf16(bytes) : encoding;
    for (const auto& mark : byte_order_marks) {
        if (!bytes.starts_with(mark.bytes)) continue;
        source = mark.meaning;
        bytes.remove_prefix(mark.bytes.size());
        break;
    }
    const auto binary = [&] { return InputError({file}, "this is not a text file: it holds zero bytes."); };
    if (source.empty() && bytes.find('\0') != std::string_view::npos) throw binary();
    if (source.empty() && !is_utf8(bytes)) source = decoded.guessed = likely_code_page(bytes);

    std::string& text = decoded.utf8;
    text = source.empty() || source == "UTF-8" ? std::string(bytes) : converted(bytes, source, file);
    if (!source.empty()) {
        const std::size_t valid = valid_prefix(text);
        if (valid < text.size()) refuse_bytes(end_of(text.substr(0, valid), file), source);
        if (text.find('\0') != std::string::npos) throw binary();
    }
    if (text.starts_with(byte_order_marks[0].bytes)) text.erase(0, 3);  // Some tools add a second mark.
    unify_line_ends(text);
    blank_control_characters(text);
    return decoded;
}

bool is_known_encoding(const std::string& name) {
    return !name.empty() && name.find('/') == std::string::npos && open_converter(name) != nullptr;
}

bool is_utf8(std::string_view text) {
    return valid_prefix(text) == text.size();
}

void blank_control_characters(std::string& text) {
    for (char& c : text) {
        if (static_cast<unsigned char>(c) < 0x20 && c != '\t' && c != '\n') c = ' ';
    }
}

std::string in_quotes(std::string_view text) {
    std::size_t shown = std::min<std::size_t>(text.size(), 80);
    while (shown > 0 && shown < text.size() && is_continuation(text[shown])) --shown;
    return fmt::format("\"{}{}\"", text.substr(0, shown), shown < text.size() ? "..." : "");
}

}  // namespace meritsweep
