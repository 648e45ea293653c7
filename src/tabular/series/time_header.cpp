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
         {"America/Denver", "mst", "mdt", "(mt)", "(mountain)"},
         {"America/Los_Angeles", "pst", "pdt", "(pt)", "(pacific)"},
         {"America/Halifax", "ast", "adt"},
         {"America/Anchorage", "akst", "akdt"},
         {"Australia/Sydney", "aest", "aedt"},
         {"Australia/Adelaide", "acst", "acdt"},
         {"Pacific/Auckland", "nzst", "nzdt", "(nzt)"}}};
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

/// Takes "Eastern Standard" or its like out of `words`, and gives its zone.
std::string take_spelt_out_zone(std::vector<std::string>& words) {
    static const std::vector<std::pair<std::string, std::string>> names{
        {"australian eastern standard", "aest"},
        {"australian eastern daylight", "aedt"},
        {"australian central standard", "acst"},
        {"australian central daylight", "acdt"},
        {"australian western standard", "awst"},
        {"australian", ""},
        {"central european", "cet"},
        {"eastern european", "eet"},
        {"western european", "wet"},
        {"mitteleuropäische", "mez"},
        {"british summer", "bst"},
        {"greenwich mean", "gmt"},
        {"coordinated universal", "utc"},
        {"universal time", "utc"},
        {"eastern standard", "est"},
        {"central standard", "cst"},
        {"mountain standard", "mst"},
        {"pacific standard", "pst"},
        {"atlantic standard", "ast"},
        {"alaska standard", "akst"},
        {"hawaii standard", "hst"},
        {"eastern daylight", "edt"},
        {"central daylight", "cdt"},
        {"mountain daylight", "mdt"},
        {"pacific daylight", "pdt"},
        {"atlantic daylight", "adt"},
        {"alaska daylight", "akdt"},
        {"eastern prevailing", "ept"},
        {"central prevailing", "cpt"},
        {"mountain prevailing", "mpt"},
        {"pacific prevailing", "ppt"},
        {"eastern time", "ept"},
        {"central time", "cpt"},
        {"mountain time", "mpt"},
        {"pacific time", "ppt"},
        {"japan standard", "jst"},
        {"korea standard", "kst"},
        {"south africa standard", "sast"},
        {"new zealand standard", "nzst"},
        {"new zealand daylight", "nzdt"},
        {"china standard", "+08:00"},
        {"beijing time", "+08:00"},
        {"india standard", "+05:30"},
        {"indian standard", "+05:30"}};
    if (words.size() < 2) return "";
    const std::string text = " " + join(words, " ") + " ";
    for (const auto& [name, zone] : names) {
        const std::size_t at = text.find(" " + name + " ");
        if (at == std::string::npos) continue;
        // "Pacific Standard/Daylight Time" is the clock that changes.
        const bool names_both =
            name.ends_with(" standard") && text.find(name + " daylight") != std::string::npos;
        if (zone.empty()) return "";
        const auto first = words.begin() + std::ranges::count(text.substr(0, at), ' ');
        words.erase(first, first + std::ranges::count(name, ' ') + (name.ends_with(" time") ? 0 : 1));
        if (names_both) return changing_zone_in("", {zone, zone.substr(0, zone.size() - 2) + "dt"});
        return zone_of_header_word(zone).value_or(zone);
    }
    return "";
}

/// Without what stands right after a time of day: the zone in "exported 08:00 UTC" is that time's alone.
std::string without_zones_of_moments(std::string text) {
    const auto past = [&](std::size_t at, const char* characters) {
        return std::min(text.find_first_not_of(characters, at), text.size());
    };
    for (std::size_t colon = text.find(':', 1); colon != std::string::npos;
         colon = text.find(':', colon + 1)) {
        const std::size_t begin = text.find_last_not_of("0123456789", colon - 1) + 1;
        const bool is_an_offset = begin > 0 && (text[begin - 1] == '+' || text[begin - 1] == '-');
        if (begin == colon || past(colon + 1, "0123456789") != colon + 3 || is_an_offset) continue;
        std::size_t end = past(colon, "0123456789:. ");
        if (is_among(lower_case(text.substr(end, 3)), {"am ", "pm "})) end += 3;
        end = std::min(text.find(' ', end), text.size());
        text.erase(colon + 1, end - colon - 1);
    }
    return text;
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
    if (read.zone.empty()) read.zone = take_spelt_out_zone(read.words);
    read.name = join(read.words, "");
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
        for (const auto& clause : split(without_zones_of_moments(title.substr(0, 1000)), ',')) {
            const std::string words = join(header_words(clause.substr(clause.rfind(": ") + 1)), " ");
            if (words.starts_with(own + " in ") || words.starts_with(own + " is "))
                return read_time_header(clause).zone;
            const bool is_general = has_any_word(clause, {"times", "hours", "timestamps", "timezone"}) ||
                                    lower_case(clause).find("time zone") != std::string::npos;
            if (is_general && for_all.empty() &&
                !has_any_word(clause, {"local", "generated", "created", "peak"}))
                for_all = read_time_header(clause).zone;
        }
    }
    return has_any_word(header, {"local"}) ? "" : for_all;
}

std::optional<bool> ending_in_titles(const std::vector<std::string>& titles) {
    const auto is_interval = [](const std::string& word) {
        return is_among(word, {"hour", "hours", "interval", "intervals", "period", "periods"});
    };
    for (const auto& title : titles) {
        if (!has_any_word(title, {"times", "time", "timestamps", "timestamp", "stamps", "all", "hours"}))
            continue;
        auto words = header_words(title.substr(0, 1000));
        std::erase_if(words, [](const std::string& word) {
            return is_among(word, {"the", "each", "their", "its"});
        });
        words.resize(words.size() + 3);
        for (std::size_t i = 0; i + 3 < words.size(); ++i) {
            const bool is_compound = is_interval(words[i]) && is_among(words[i + 1], {"ending", "beginning"});
            const bool is_phrase = is_among(words[i], {"end", "start", "beginning"}) &&
                                   words[i + 1] == "of" && is_interval(words[i + 2]);
            // "24 hours ending 2 July" and "End of period: 2022-07-02" give the file's span.
            const std::size_t next = i + (is_compound ? 2 : 3);
            const auto has_a_number = [&](std::size_t at) {
                return at < words.size() && words[at].find_first_of("0123456789") == 0;
            };
            const bool is_a_span = has_a_number(next) ||
                                   (has_a_number(next + 1) && !zone_of_header_word(words[next])) ||
                                   (i > 0 && is_compound && has_a_number(i - 1));
            if ((is_compound || is_phrase) && !is_a_span)
                return word_says_ending(words[is_compound ? i + 1 : i]);
        }
    }
    return {};
}

bool hints_at_a_zone(std::string_view header) {
    if (has_any_word(header, {"standard", "daylight", "summer", "winter", "lst"})) return true;
    const std::size_t open = header.find_first_of("(["), close = header.find_first_of(")]", open);
    if (close == std::string_view::npos) return false;
    const auto inside = header.substr(open + 1, close - open - 1);
    return inside.size() <= 4 && inside.ends_with('T') && inside != "LT" &&
           std::ranges::all_of(inside, [](char c) { return c >= 'A' && c <= 'Z'; });
}

}  // namespace meritsweep
