#include "end_to_end/sweep_folder.hpp"

#include <chrono>
#include <filesystem>
#include <fstream>
#include <thread>

#include "results/database.hpp"

namespace meritsweep::test {

void ProbeSweep::set_job(const std::string& job_keys) const {
    write("units.csv", "name,capacity_mw,cost_per_mwh,forced_outage_rate\nonly,100,10,0.1\n");
    write("load.csv", "hour,load_mw\n1,50\n2,60\n");
    write("system.yaml", "units: units.csv\nload: {series: load.csv}\nbackstop: {price: 100}\n");
    write("job.yaml", "system: system.yaml\nmodels: [probe]\nfigures: []\n" + job_keys + "\n");
}

Words ProbeSweep::command(const Words& options, const Words& environment, const std::string& out) const {
    Words words{"env", "PROBE_LOG=" + path(out + ".log")};
    words.insert(words.end(), environment.begin(), environment.end());
    words.insert(words.end(),
                 {build_path("tests/meritsweep_probe"), "run", path("job.yaml"), "--out", path(out)});
    words.insert(words.end(), options.begin(), options.end());
    return words;
}

Finished ProbeSweep::run(const Words& options, const Words& environment, const std::string& out) const {
    return Process(command(options, environment, out)).wait();
}

std::vector<ProbeEvent> ProbeSweep::events(const std::string& kind) const {
    std::ifstream log(path("out.log"));
    std::vector<ProbeEvent> found;
    ProbeEvent event;
    for (std::string what;
         log >> what >> event.x >> event.y >> event.process >> event.child >> event.time_s;) {
        if (what == kind) found.push_back(event);
    }
    return found;
}

void ProbeSweep::forget_events() const {
    std::filesystem::remove(path("out.log"));
}

std::map<std::string, std::string> ProbeSweep::unbroken_tables() const {
    run({"--fresh", "--set", "sleep_ms=0"}, {}, "unbroken");
    return files_in(path("unbroken/tables"));
}

std::map<std::string, std::string> files_in(const std::string& folder) {
    std::map<std::string, std::string> files;
    for (const auto& entry : std::filesystem::directory_iterator(folder)) {
        if (entry.is_regular_file()) files[entry.path().filename()] = read_file(entry.path());
    }
    return files;
}

bool eventually(const std::function<bool()>& condition) {
    for (int attempt = 0; attempt < 3000; ++attempt) {
        if (condition()) return true;
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
    return false;
}

Words under_mpirun(int ranks, const Words& command) {
    Words words{"env",
                "OMPI_MCA_oob_tcp_if_include=lo",
                "OMPI_MCA_btl=^tcp,openib,uct,ofi,usnic",
                "OMPI_MCA_pml=ob1",
                "mpirun",
                "--allow-run-as-root",
                "--oversubscribe",
                "-n",
                std::to_string(ranks)};
    words.insert(words.end(), command.begin(), command.end());
    return words;
}

Words query(const std::string& database, const std::string& sql) {
    Database connection(database, false);
    Words rows;
    for (Statement statement(connection, sql); statement.step();) rows.emplace_back(statement.text(0));
    return rows;
}

std::size_t occurrences(const std::string& text, const std::string& part) {
    std::size_t count = 0;
    for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
    return count;
}

}  // namespace meritsweep::test
