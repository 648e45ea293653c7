#include "report/figures/gnuplot.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <deque>
#include <filesystem>

#include "core/text.hpp"
#include "report/figures/lettering.hpp"
#include "report/figures/wording.hpp"
#include "results/output_folder.hpp"

namespace meritsweep::figures {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_at_once = 4;

struct Child {
    Rendering* rendering = nullptr;
    int start_error = 0;
    pid_t id = 0;
    int messages = -1;
};

std::string file_of(const Rendering& rendering) {
    return rendering.name + "." + rendering.format;
}

/// The gnuplot of the build's conda environment stands in for the system's, which may be missing or too old.
/// One that the user has put ahead of that on the PATH is still taken.
std::string gnuplot_program() {
    const fs::path environment = ENVIRONMENT_FOLDER;
    const char* folders = std::getenv("PATH");
    if (environment.empty()) return "gnuplot";
    for (const auto& folder : split(folders == nullptr ? "/usr/bin" : folders, ':')) {
        const bool is_systems = folder == "/usr/bin" || folder == "/bin";
        const fs::path program = (is_systems ? environment / "bin" : fs::path(folder)) / "gnuplot";
        if (::access(program.c_str(), X_OK) == 0) return program;
    }
    return "gnuplot";
}

Child start(Rendering& rendering) {
    Child child{&rendering};
    std::array<int, 2> pipe_ends{};
    if (::pipe2(pipe_ends.data(), O_CLOEXEC) != 0) return {&rendering, errno};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_adddup2(&actions, pipe_ends[1], STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, pipe_ends[1], STDERR_FILENO);
    std::array<std::string, 4> words{
        gnuplot_program(), "--default-settings", "-e",
        fmt::format("cd {}; format = {}; file = {}; load {}",
                    literal(fs::absolute(rendering.folder).string()), literal(rendering.format),
                    literal("./" + AtomicFile::draft_path(file_of(rendering))),
                    literal("./" + rendering.name + ".gp"))};
    std::array<char*, 5> arguments{words[0].data(), words[1].data(), words[2].data(), words[3].data(),
                                   nullptr};
    child.start_error = ::posix_spawnp(&child.id, arguments[0], &actions, nullptr, arguments.data(), environ);
    posix_spawn_file_actions_destroy(&actions);
    ::close(pipe_ends[1]);
    child.messages = pipe_ends[0];
    return child;
}

std::string last_line(int descriptor) {
    std::string text;
    std::array<char, 4096> block{};
    while (descriptor >= 0) {
        const auto count = ::read(descriptor, block.data(), block.size());
        if (count > 0) text.append(block.data(), static_cast<std::size_t>(count));
        if (count > 0 || (count < 0 && errno == EINTR)) continue;
        ::close(descriptor);
        break;
    }
    const std::size_t end = text.find_last_not_of(" \n") + 1;
    text.resize(end);
    return std::string(trimmed(std::string_view(text).substr(text.rfind('\n') + 1)));
}

/// Waits for the child, and gives what went wrong; nothing if the picture is in place.
std::string finish(const Child& child) {
    Rendering& rendering = *child.rendering;
    const std::string message = last_line(child.messages);
    const std::string path = rendering.folder + "/" + file_of(rendering);
    int status = -1;
    while (child.start_error == 0 && ::waitpid(child.id, &status, 0) < 0 && errno == EINTR) {
    }
    rendering.done = status == 0 && ::rename(AtomicFile::draft_path(path).c_str(), path.c_str()) == 0;
    if (rendering.done) return "";
    ::unlink(AtomicFile::draft_path(path).c_str());
    ::unlink(path.c_str());
    if (child.start_error == ENOENT) {
        return "gnuplot was not found, so no figure was drawn. The figures' scripts and data are written: "
               "install "
               "gnuplot and run the command again.";
    }
    if (child.start_error != 0)
        return fmt::format("gnuplot could not be started: {}.", std::strerror(child.start_error));
    return fmt::format("gnuplot could not draw {}{}{}", file_of(rendering), message.empty() ? "." : ": ",
                       message);
}

}  // namespace

std::vector<std::string> run_gnuplot(std::vector<Rendering>& renderings) {
    std::vector<std::string> problems;
    std::deque<Child> running;
    for (auto next = renderings.begin(); next != renderings.end() || !running.empty();) {
        if (next != renderings.end() && running.size() < most_at_once) {
            running.push_back(start(*next++));
            continue;
        }
        add_once(problems, finish(running.front()));
        running.pop_front();
    }
    return problems;
}

}  // namespace meritsweep::figures
