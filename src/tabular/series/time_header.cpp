#include "tabular/series/time_header.hpp"

#include <algorithm>
#include <array>

#include "core/text.hpp"
#include "tabular/series/clock.hpp"
#include "tabular/series/written_time.hpp"
#include "tabular/table/header.hpp"

namespace meritsweep {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, word) > 0;
}

std::optional<bool> word_says_ending(const std::string& word) {
    const auto has = [&](const char* part) { return word.find(part) != std::string::npos; };
    if (has("start") || has("begin") ||
        is_among(word, {"from", "beg", "hb", "von", "anfang", "début", "debut", "inicio"}))
        return false;
    if (is_among(word, {"weekend", "trend", "pending"})) return {};
    if (has("ending") || has("endtime") || word.ends_with("end") ||
        is_among(word, {"he", "ends", "ended", "ende", "to", "until", "bis", "fin"}))
        return true;
    return {};
}

bool is_word_of_time(const std::string& word) {
    return is_among(word, {"date",  "time",     "stamp",      "hour",      "hr",     "interval",  "period",
                           "local", "delivery", "settlement", "trading",   "market", "operating", "opr",
                           "of",    "dt",       "ts",         "mtu",       "he",     "end",       "ending",
                           "start", "starting", "begin",      "beginning", "from",   "to"}) ||
           (word.size() > 2 && zone_of_header_word(word));
}

/// "gmtintervalend" gives gmt, interval and end. Nothing, unless the whole word is made of such parts.
std::vector<std::string> parts_of(const std::string& word) {
    constexpr std::size_t longest_part = 10;
    std::vector<std::size_t> next(word.size() + 1);  // Where the part ends that begins at each place.
    next.back() = word.size();
    for (std::size_t begin = word.size(); begin-- > 0;) {
        for (std::size_t end = std::min(word.size(), begin + longest_part); end > begin && next[begin] == 0;
             --end) {
            if (next[end] != 0 && is_word_of_time(word.substr(begin, end - begin))) next[begin] = end;
        }
    }
    std::vector<std::string> parts;
    for (std::size_t at = 0; at < word.size() && next[at] != 0; at = next[at])
        parts.push_back(word.substr(at, next[at] - at));
    return parts;
}

std::vector<std::string> words_of_time(std::string_view header) {
    std::vector<std::string> words;
    for (const auto& word : header_words(header.substr(0, 200))) {
        auto parts = parts_of(word);
        // "UTCTimestampX": a zone in capitals at either end of any word.
        for (const std::string zone : {"utc", "gmt"}) {
            if (!parts.empty() || word.size() < 6) break;
            if (word.starts_with(zone)) parts = {zone, word.substr(3)};
            if (word.ends_with(zone)) parts = {word.substr(0, word.size() - 3), zone};
        }
        if (parts.empty()) parts = {word};
        words.insert(words.end(), parts.begin(), parts.end());
    }
    return words;
}

/// "UTC+10", "GMT - 05:00".
std::string offset_in(std::string_view header) {
    std::string text = lower_case(header);
    if (const auto minus = text.find("\u2212"); minus != std::string::npos) text.replace(minus, 3, "-");
    std::erase(text, ' ');
    const auto at = std::min(text.find("utc"), text.find("gmt"));
    if (at == std::string::npos) return "";
    const std::string offset = text.substr(at, text.find_first_not_of("+-:0123456789", at + 3) - at);
    return offset.size() > 3 && parse_utc_offset(offset) ? offset : "";
}

/// "Europe/Berlin".
std::string database_name_in(std::string_view header) {
    const std::string text = lower_case(header);
    for (const char* region :
         {"africa/", "america/", "asia/", "atlantic/", "australia/", "europe/", "pacific/"}) {
        const auto at = text.find(region);
        if (at == std::string::npos) continue;
        const auto name = header.substr(at, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz/_-", at) - at);
        if (Clock::named(std::string(name))) return std::string(name);
    }
    return "";
}

/// The abbreviation of "Eastern Standard Time" and its like.
std::string spelt_out_zone(const std::vector<std::string>& words) {
    static constexpr std::array<std::array<std::string_view, 2>, 16> names{
        {{"australian eastern standard", "aest"},
         {"australian", ""},
         {"central european", "cet"},
         {"eastern european", "eet"},
         {"eastern standard", "est"},
         {"central standard", "cst"},
         {"mountain standard", "mst"},
         {"pacific standard", "pst"},
         {"eastern prevailing", "ept"},
         {"central prevailing", "cpt"},
         {"mountain prevailing", "mpt"},
         {"pacific prevailing", "ppt"},
         {"eastern time", "ept"},
         {"central time", "cpt"},
         {"mountain time", "mpt"},
         {"pacific time", "ppt"}}};
    const std::string text = join(words, " ");
    for (const auto& [name, abbreviation] : names) {
        if (text.find(name) != std::string::npos) return std::string(abbreviation);
    }
    return "";
}

}  // namespace

bool TimeHeader::is(std::initializer_list<std::string_view> names) const {
    return is_among(name, names);
}

bool TimeHeader::mentions(std::initializer_list<std::string_view> parts) const {
    return std::ranges::any_of(parts, [&](auto part) { return name.find(part) != std::string::npos; });
}

TimeHeader read_time_header(std::string_view header) {
    TimeHeader read;
    const std::string region = database_name_in(header), offset = offset_in(header);
    std::string rest(header);
    if (!region.empty()) rest.erase(rest.find(region), region.size());
    const auto words = words_of_time(rest);
    for (const auto& word : words) {
        const auto zone = zone_of_header_word(word);
        const auto ending = word_says_ending(word);
        if (zone && (read.zone.empty() || read.zone == "Z")) {
            read.zone = *zone;
            read.abbreviation = parse_utc_offset(*zone) && *zone != "Z" ? word : "";
        }
        if (ending && !read.says_ending) read.says_ending = ending;
        const bool is_of_offset = !offset.empty() && parse_number(word);
        if (word == "he" || word == "hb") {
            read.name += word;
        } else if (!zone && !is_of_offset && (!ending || word.size() > 9)) {
            read.name += word;
        }
    }
    if (read.zone.empty()) read.zone = zone_of_header_word(spelt_out_zone(words)).value_or("");
    if (!offset.empty() || !region.empty()) {
        read.zone = region.empty() ? offset : region;
        read.abbreviation.clear();
    }
    return read;
}

std::string zone_in_titles(const std::vector<std::string>& titles, const std::string& header) {
    const std::string own = join(header_words(header), " ");
    std::string for_all;
    for (const auto& title : titles) {
        for (const auto& clause : split(title.substr(0, 1000), ',')) {
            const std::string words = join(header_words(clause.substr(clause.rfind(": ") + 1)), " ");
            if (words.starts_with(own + " in ") || words.starts_with(own + " is "))
                return read_time_header(clause).zone;
            const bool is_general = has_any_word(clause, {"times", "hours", "timestamps", "timezone"}) ||
                                    lower_case(clause).find("time zone") != std::string::npos;
            if (is_general && for_all.empty() && !has_any_word(clause, {"local", "generated", "created"}))
                for_all = read_time_header(clause).zone;
        }
    }
    return has_any_word(header, {"local"}) ? "" : for_all;
}

}  // namespace meritsweep
