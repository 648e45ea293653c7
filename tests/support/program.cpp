#include "support/program.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <stdexcept>

namespace meritsweep::test {

Process::Process(const std::vector<std::string>& command) {
    std::vector<char*> words;
    words.reserve(command.size() + 1);
    for (const auto& word : command) words.push_back(const_cast<char*>(word.c_str()));
    words.push_back(nullptr);

    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_addopen(&files, 0, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&files, 1, streams_.path("out").c_str(), O_WRONLY | O_CREAT, 0600);
    posix_spawn_file_actions_addopen(&files, 2, streams_.path("err").c_str(), O_WRONLY | O_CREAT, 0600);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
    const int error = posix_spawnp(&id_, words[0], &files, &attributes, words.data(), environ);
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
    if (error != 0) throw std::runtime_error("cannot start " + command.front());
}

Process::~Process() {
    if (id_ == 0) return;
    ::kill(-id_, SIGKILL);
    ::waitpid(id_, nullptr, 0);
}

Finished Process::wait() {
    int status = 0;
    ::waitpid(id_, &status, 0);
    id_ = 0;
    return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(streams_.path("out")),
            read_file(streams_.path("err"))};
}

std::vector<std::string> meritsweep_command(std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), build_path("meritsweep"));
    return arguments;
}

Finished run_meritsweep(const std::vector<std::string>& arguments) {
    return Process(meritsweep_command(arguments)).wait();
}

std::vector<CsvRow> read_csv(const std::string& path) {
    const std::string text = read_file(path);
    std::vector<std::vector<std::string>> lines{{""}};
    bool quoted = false;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char c = text[at];
        if (c == '"' && !(quoted && text[at + 1] == '"')) {
            quoted = !quoted;
        } else if (quoted || (c != ',' && c != '\n')) {
            lines.back().back() += c;
            at += c == '"' ? 1 : 0;
        } else {
            (c == ',' ? lines.back() : lines.emplace_back()).emplace_back();
        }
    }
    std::vector<CsvRow> rows;
    for (std::size_t line = 1; line + 1 < lines.size(); ++line) {
        if (lines[line].size() != lines.front().size()) throw std::runtime_error(path + " has a damaged row");
        auto& row = rows.emplace_back();
        for (std::size_t i = 0; i < lines[line].size(); ++i) {
            // Text that a spreadsheet would run has an apostrophe in front.
            const std::string& cell = lines[line][i];
            const bool is_guarded = cell.starts_with('\'') &&
                                    cell.find_first_of("=+-@\t\r") == cell.find_first_not_of('\'') &&
                                    cell.find_first_not_of('\'') != std::string::npos;
            row[lines.front()[i]] = cell.substr(is_guarded ? 1 : 0);
        }
    }
    return rows;
}

}  // namespace meritsweep::test
