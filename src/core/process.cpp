#include "core/process.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <cstring>
#include <fstream>

#include "core/text.hpp"

namespace meritsweep {

std::string host_name() {
    std::array<char, HOST_NAME_MAX + 2> name{};
    ::gethostname(name.data(), name.size() - 1);
    return name.data();
}

std::vector<std::string> variable_names() {
    std::vector<std::string> names;
    for (char** entry = environ; *entry != nullptr; ++entry)
        names.emplace_back(*entry, std::strcspn(*entry, "="));
    return names;
}

std::optional<ProcessState> process_state(pid_t process) {
    // "1234 (name) S 1200 ...", where the name may hold spaces and brackets.
    std::string line;
    std::getline(std::ifstream(fmt::format("/proc/{}/stat", process)), line);
    const std::size_t name_end = line.rfind(") ");
    if (name_end == std::string::npos) return {};
    const auto fields = split(line.substr(name_end + 2), ' ');
    if (fields.size() < 20) return {};
    const std::size_t name_start = line.find('(') + 1;
    return ProcessState{line.substr(name_start, name_end - name_start), fields[0].at(0), std::stoi(fields[1]),
                        fields[19]};
}

}  // namespace meritsweep
