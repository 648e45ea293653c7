#include "cli/mpirun_output.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>

namespace meritsweep {
namespace {

constexpr std::size_t most_kept_bytes = 65536;

/// The name or number that follows the last of `phrases`, each of which follows the one before.
std::string word_after(std::string_view text, std::initializer_list<std::string_view> phrases) {
    for (const auto phrase : phrases) {
        const std::size_t at = text.find(phrase);
        if (at == std::string_view::npos) return {};
        text.remove_prefix(at + phrase.size());
    }
    text.remove_prefix(std::min(text.find_first_not_of(' '), text.size()));
    return std::string(text.substr(0, text.find_first_of(" :,]")));
}

}  // namespace

void MpirunOutput::add(std::string_view bytes) {
    unfinished_ += bytes;
    std::string_view rest = unfinished_;
    while (true) {
        // A progress bar never ends its line, but clears the rest of it.
        const std::size_t line_end = rest.find('\n');
        const std::size_t bar_end = rest.starts_with('\r') ? rest.find("\033[K") : std::string_view::npos;
        if (line_end == bar_end) break;
        const std::string_view piece = rest.substr(0, bar_end < line_end ? bar_end + 3 : line_end + 1);
        if (bar_end < line_end) {
            error_(piece);
        } else {
            take_line(piece);
        }
        rest.remove_prefix(piece.size());
    }
    unfinished_ = std::string(rest);
}

void MpirunOutput::take_line(std::string_view line) {
    if (line.starts_with(launcher_mark)) {
        if (line.substr(launcher_mark.size()).starts_with("say "))
            return out_(line.substr(launcher_mark.size() + 4));
        line.remove_suffix(1);
        started_ = started_ || line.ends_with(" started");
        if (deserted_on_.empty()) deserted_on_ = word_after(line, {" deserted "});
        if (const auto code = word_after(line, {" exit "}); !code.empty())
            exit_code_ = static_cast<int>(std::strtol(code.c_str(), nullptr, 10));
        const auto host = word_after(line, {" missing "});
        if (!host.empty() && (missing_on_ + ",").find(" " + host + ",") == std::string::npos)
            missing_on_ += (missing_on_.empty() ? " " : ", ") + host;
        return;
    }
    recent_.erase(0, recent_.size() > 2 * most_kept_bytes ? most_kept_bytes : 0);
    recent_.append(line).back() = ' ';
    const bool is_ruler = line.starts_with("------------------------------");
    in_notice_ = in_notice_ != is_ruler;
    const bool is_notice = in_notice_ || is_ruler;
    if (is_notice && notices_.size() < most_kept_bytes) notices_ += line;
    if (!is_notice && !exit_code_) error_(line);
}

std::string MpirunOutput::loss() const {
    if (!missing_on_.empty()) {
        return fmt::format(
            "the program, or a library that it needs, is missing on{}. Install it where every host sees it.",
            missing_on_);
    }
    if (!deserted_on_.empty()) {
        return fmt::format(
            "a rank on {} lost touch with the master, and left. The master froze, or the network failed.",
            deserted_on_);
    }
    // The wording of Open MPI 4 and 5, ssh, srun and MPICH.
    for (const auto& host :
         {word_after(recent_, {"Remote daemon:", " on node "}),
          word_after(recent_, {"lost its network connection", "Peer host:"}),
          word_after(recent_, {"daemon failed to report back", "Remote host:"}),
          word_after(recent_, {"ssh: connect to host "}),
          word_after(recent_, {"Could not resolve hostname "}), word_after(recent_, {"Node failure on "})}) {
        if (!host.empty()) return fmt::format("the host {} was lost, or cannot be reached.", host);
    }
    if (const auto signal = word_after(recent_, {"noticed that process rank", "on signal "});
        !signal.empty()) {
        return fmt::format("rank {} on {} ended on signal {}.",
                           word_after(recent_, {"noticed that process rank"}),
                           word_after(recent_, {"noticed that process rank", " on node "}), signal);
    }
    if (const auto host = word_after(recent_, {"srun: error: "});
        recent_.find(host + ": task") != std::string::npos && !host.empty())
        return fmt::format("the host {} was lost, or its ranks were ended.", host);
    return {};
}

}  // namespace meritsweep
