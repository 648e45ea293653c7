#include "cli/progress_display.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cstdio>
#include <filesystem>

#include "cli/mpirun.hpp"
#include "cli/wording.hpp"
#include "sweep/ranks.hpp"

namespace meritsweep {
namespace {

int columns_of(int descriptor) {
    winsize size{};
    if (::ioctl(descriptor, TIOCGWINSZ, &size) != 0) return 0;
    return size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

int terminal_columns() {
    if (const char* columns = std::getenv(launched_variable))
        return static_cast<int>(std::strtol(columns, nullptr, 10));
    if (const char* kind = std::getenv("TERM"); kind != nullptr && std::string_view(kind) == "dumb") return 0;
    if (!launched_rank()) return columns_of(STDERR_FILENO);
    // A rank writes to a pipe, which mpirun copies to its own standard error.
    std::error_code unknown;
    const std::string device =
        std::filesystem::read_symlink(fmt::format("/proc/{}/fd/2", ::getppid()), unknown);
    if (!device.starts_with("/dev/pts/") && !device.starts_with("/dev/tty")) return 0;
    const int descriptor = ::open(device.c_str(), O_WRONLY | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0) return 0;
    const int columns = columns_of(descriptor);
    ::close(descriptor);
    return columns;
}

ProgressDisplay::ProgressDisplay() : columns_(terminal_columns()) {}

void ProgressDisplay::show(const Progress& progress) {
    if (columns_ == 0) {
        if (since_line_.seconds() < interval_s_) return;
        complain(progress_text(progress));
        since_line_.restart();
        interval_s_ = std::min(2 * interval_s_, 300.0);
        return;
    }
    const auto columns = static_cast<std::size_t>(columns_);
    const std::size_t width = std::clamp<std::size_t>(columns, 78, 108) - 68;
    const std::size_t filled = width * progress.percent() / 100;
    const std::string line = fmt::format("[{}{}] {}", std::string(filled, '#'),
                                         std::string(width - filled, '-'), progress_text(progress));
    std::fputs(fmt::format("\r{}\033[K", line.substr(0, columns - 1)).c_str(), stderr);
    showing_ = true;
}

void ProgressDisplay::log(const std::string& line) {
    clear();
    complain(line);
}

void ProgressDisplay::clear() {
    if (showing_) std::fputs("\r\033[K", stderr);
    showing_ = false;
}

}  // namespace meritsweep
