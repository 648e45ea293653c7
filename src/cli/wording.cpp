#include "cli/wording.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cstdio>

#include "core/text.hpp"

namespace meritsweep {
namespace {

std::string said_prefix;

void write_line(std::FILE* stream, const std::string& line) {
    std::fputs((line + "\n").c_str(), stream);
    std::fflush(stream);
}

}  // namespace

void say(const std::string& line) {
    if (said_prefix.empty()) return write_line(stdout, line);
    write_line(stderr, said_prefix + join(split(line, '\n'), "\n" + said_prefix));
}

void say_through_errors(std::string prefix) {
    said_prefix = std::move(prefix);
}

void complain(const std::string& line) {
    write_line(stderr, line);
}

std::string duration_text(double seconds) {
    if (seconds < 9.95) return fmt::format("{:.1f} s", std::max(seconds, 0.1));
    if (seconds < 120) return fmt::format("{:.0f} s", seconds);
    if (seconds < 7200) return fmt::format("{:.0f} min", seconds / 60);
    if (seconds < 72 * 3600) return fmt::format("{:.1f} h", seconds / 3600);
    return fmt::format("{:.0f} days", seconds / 86400);
}

std::string size_text(double bytes) {
    for (const char* unit : {"kB", "MB", "GB"}) {
        bytes /= 1000;
        if (bytes < 999.5) return fmt::format("{:.{}f} {}", bytes, bytes < 9.95 ? 1 : 0, unit);
    }
    return fmt::format("{:.1f} TB", bytes / 1000);
}

std::string progress_text(const Progress& progress, bool is_running) {
    std::string text = fmt::format("{} of {} ({}%)", with_commas(progress.done),
                                   counted(progress.total, "evaluation"), progress.percent());
    if (progress.parts > 0)
        text += fmt::format(", {} of {}", with_commas(progress.parts_done), counted(progress.parts, "part"));
    if (progress.failed > 0) text += fmt::format(", {} failed", with_commas(progress.failed));
    if (progress.per_second >= 100) {
        text += fmt::format(", {}/s", with_commas(static_cast<std::uint64_t>(progress.per_second)));
    } else if (progress.per_second > 0) {
        text += fmt::format(", {:.3g}/s", progress.per_second);
    }
    if (progress.seconds_left && progress.done < progress.total)
        text += fmt::format(", {}{} left", progress.may_take_longer ? "at least " : "",
                            duration_text(*progress.seconds_left));
    if (!progress.seconds_left && progress.done < progress.total && is_running) text += ", time left unknown";
    return text;
}

std::string failure_text(const Failure& failure) {
    return fmt::format("{} failed at {}: {}", failure.model, failure.parameters, failure.reason);
}

std::string shell_words(const std::vector<std::string>& words) {
    const auto is_plain = [](char c) {
        return std::isalnum(static_cast<unsigned char>(c)) != 0 ||
               std::string_view("_-./=:,+@").find(c) != std::string_view::npos;
    };
    std::vector<std::string> quoted;
    quoted.reserve(words.size());
    for (const auto& word : words) {
        const bool plain = !word.empty() && std::ranges::all_of(word, is_plain);
        quoted.push_back(plain ? word : "'" + join(split(word, '\''), "'\\''") + "'");
    }
    return join(quoted, " ");
}

}  // namespace meritsweep
