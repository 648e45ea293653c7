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
    if (is_among(word,
                 {"weekend", "trend", "pending", "ascending", "descending", "send", "sending", "legend"}))
        return {};
    if (has("ending") || has("endtime") || word.ends_with("end") ||
        is_among(word, {"he", "ends", "ended", "ende", "to", "until", "stop", "eoh", "bis", "fin", "endzeit",
                        "eindtijd", "sluttid"}))
        return true;
    return {};
}

bool is_word_of_time(const std::string& word) {
    return is_among(word, {"date",  "time",     "stamp",      "hour",      "hr",     "interval",  "period",
                           "local", "delivery", "settlement", "trading",   "market", "operating", "opr",
                           "of",    "dt",       "ts",         "mtu",       "he",     "end",       "ending",
                           "start", "starting", "begin",      "beginning", "from",   "to",        "stop"}) ||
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

/// "UTC+10", "GMT - 05:00", "utc_plus_1": as many as the header has.
std::vector<std::string> offsets_in(std::string_view header) {
    std::string text = lower_case(header.substr(0, 200));
    for (const auto& [word, sign] :
         {std::pair<std::string_view, const char*>{"\u2212", "-"}, {"minus", "-"}, {"plus", "+"}}) {
        if (const auto at = text.find(word); at != std::string::npos) text.replace(at, word.size(), sign);
    }
    std::erase_if(text, [](char c) { return c == ' ' || c == '_'; });
    std::vector<std::string> offsets;
    for (auto at = std::min(text.find("utc"), text.find("gmt")); at < text.size();) {
        const std::size_t end = std::min(text.find_first_not_of("+-:0123456789", at + 3), text.size());
        const std::string offset = text.substr(at, end - at);
        if (offset.size() > 3 && parse_utc_offset(offset)) offsets.push_back(offset);
        if (text.compare(end, 2, "/+") == 0 || text.compare(end, 2, "/-") == 0) text.insert(end + 1, "utc");
        at = std::min(text.find("utc", end), text.find("gmt", end));
    }
    return offsets;
}

/// "Europe/Berlin", "US/Eastern", or "Etc/GMT+5", whose sign is the other way round.
std::string database_name_in(std::string_view header) {
    const std::string text = lower_case(header);
    for (const std::string region : {"africa/", "america/", "asia/", "atlantic/", "australia/", "canada/",
                                     "europe/", "pacific/", "us/", "etc/"}) {
        const auto at = text.find(region);
        if (at == std::string::npos) continue;
        const char* letters = region == "etc/" ? "cegmtu/+-0123456789" : "abcdefghijklmnopqrstuvwxyz/_-";
        const auto name = header.substr(at, text.find_first_not_of(letters, at) - at);
        if (Clock::named(std::string(name))) return std::string(name);
    }
    return "";
}

/// The clock that changes, if the header names both of its times, as in "EST/EDT", or has "(ET)".
std::string changing_zone_in(std::string_view header, const std::vector<std::string>& words) {
    static constexpr std::array<std::array<std::string_view, 5>, 9> clocks{
        {{"America/New_York", "est", "edt", "(et)", "(eastern)"},
         {"America/Chicago", "cst", "cdt", "(ct)", "(central)"},
         {"America/Denver", "mst", "mdt", "(mountain)"},
         {"America/Los_Angeles", "pst", "pdt", "(pacific)"},
         {"America/Halifax", "ast", "adt"},
         {"America/Anchorage", "akst", "akdt"},
         {"Australia/Sydney", "aest", "aedt"},
         {"Australia/Adelaide", "acst", "acdt"},
         {"Pacific/Auckland", "nzst", "nzdt"}}};
    const std::string text = lower_case(header);
    const auto has_word = [&](std::string_view word) { return std::ranges::count(words, word) > 0; };
    const auto has = [&](std::string_view part) {
        return !part.empty() && text.find(part) != std::string::npos;
    };
    for (const auto& [zone, winter, summer, first, second] : clocks) {
        if ((has_word(winter) && has_word(summer)) || has(first) || has(second)) return std::string(zone);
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
    std::string region = database_name_in(header), rest(header);
    if (!region.empty()) rest.erase(rest.find(region), region.size());
    const auto offsets = offsets_in(rest);
    const auto words = words_of_time(rest);
    // Two offsets, or one whose sign is lost as in "utc_1", leave the zone to the user.
    bool is_open = offsets.size() > 1 && offsets[0] != offsets[1];
    for (std::size_t i = 0; i < words.size(); ++i) {
        const std::string &word = words[i], before = i > 0 ? words[i - 1] : "";
        const bool is_zulu = word == "zulu" || (word == "z" && i > 0 && i + 1 == words.size());
        const auto zone = is_zulu ? "Z" : zone_of_header_word(word);
        // "Converted to UTC" ends nothing.
        const auto ending = word == "to" && before.ends_with("ed") ? std::nullopt : word_says_ending(word);
        if (zone && before != "not" && (read.zone.empty() || read.zone == "Z")) {
            read.zone = *zone;
            read.abbreviation = parse_utc_offset(*zone) && *zone != "Z" ? word : "";
        }
        if (ending && !read.says_ending) read.says_ending = ending;
        const auto number = parse_number(word);
        is_open =
            is_open || (offsets.empty() && is_among(before, {"utc", "gmt"}) && number >= 1 && number <= 14);
        const bool is_of_offset = !offsets.empty() && (number || word == "plus" || word == "minus");
        if (word == "he" || word == "hb" || (!zone && !is_of_offset && (!ending || word.size() > 9)))
            read.words.push_back(word);
    }
    read.name = join(read.words, "");
    if (read.zone.empty()) read.zone = zone_of_header_word(spelt_out_zone(words)).value_or("");
    if (region.empty()) region = changing_zone_in(header, words);
    if (!region.empty() || is_open || !offsets.empty()) {
        read.zone = !region.empty() || is_open ? region : offsets[0];
        read.abbreviation.clear();
    }
    return read;
}

std::string zone_in_titles(const std::vector<std::string>& titles, const std::string& header) {
    const std::string own = join(header_words(header), " ");
    std::string for_all;
    for (std::size_t i = 0; i < titles.size(); ++i) {
        const bool names_the_next = i + 1 < titles.size() && join(header_words(titles[i]), "") == "timezone";
        const std::string title = names_the_next ? titles[i] + " " + titles[i + 1] : titles[i];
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
