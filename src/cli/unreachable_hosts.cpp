#include "cli/unreachable_hosts.hpp"

#include <algorithm>
#include <cstdio>
#include <fstream>
#include <set>
#include <sstream>

#include "cli/launch.hpp"
#include "cli/wording.hpp"
#include "core/stop.hpp"
#include "sweep/ranks.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t hosts_at_once = 32;

std::vector<std::string> listed_hosts() {
    std::set<std::string> hosts;
    for (const char* variable :
         {"OMPI_MCA_orte_default_hostfile", "PRTE_MCA_prte_default_hostfile", "PBS_NODEFILE"}) {
        const char* path = std::getenv(variable);
        std::ifstream file(path != nullptr ? path : "");
        for (std::string line, host; std::getline(file, line);) {
            if (std::istringstream(line.substr(0, line.find('#'))) >> host) hosts.insert(host);
        }
    }
    return {hosts.begin(), hosts.end()};
}

}  // namespace

std::vector<std::string> unreachable_hosts() {
    if (!is_open_mpi()) return {};
    const auto hosts = listed_hosts();
    std::vector<std::string> unreachable;
    for (std::size_t first = 0; first < hosts.size() && !stop_requested(); first += hosts_at_once) {
        std::vector<std::pair<std::string, std::FILE*>> trials;
        for (std::size_t i = first; i < std::min(first + hosts_at_once, hosts.size()); ++i) {
            const std::string command = "exec timeout -k 1 8 " + shell_words(mpirun_words(1)) + " --host " +
                                        shell_words({hosts[i]}) + " true >/dev/null 2>&1";
            if (std::FILE* trial = ::popen(command.c_str(), "w")) trials.emplace_back(hosts[i], trial);
        }
        for (const auto& [host, trial] : trials) {
            if (::pclose(trial) != 0) unreachable.push_back(host);
        }
    }
    // If none works, the fault is mpirun's own.
    return unreachable.size() < hosts.size() ? unreachable : std::vector<std::string>();
}

}  // namespace meritsweep
