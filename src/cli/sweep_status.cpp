#include "cli/sweep_status.hpp"

#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>

#include "results/output_folder.hpp"

namespace meritsweep {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(LongEvaluation, what, seconds)

StatusFile::~StatusFile() {
    std::error_code gone;
    if (since_update_) std::filesystem::remove(path_, gone);
}

void StatusFile::update(const SweepStatus& status, bool urgent) {
    if (since_update_ && since_update_->seconds() < 0.85 && !urgent) return;
    since_update_.emplace();
    const nlohmann::json json{{"run", to_document(status.run)},
                              {"progress", to_document(status.progress)},
                              {"longest", status.longest},
                              {"failures", status.failures},
                              {"troubles", status.troubles}};
    try {
        write_file(path_, json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
    } catch (const std::runtime_error&) {
        return;
    }
}

std::optional<SweepStatus> StatusFile::read(const std::string& folder) {
    std::error_code error;
    const auto written = std::filesystem::last_write_time(path_in(folder), error);
    const auto json = nlohmann::json::parse(std::ifstream(path_in(folder)), nullptr, false);
    if (error || !json.is_object()) return {};
    const std::chrono::duration<double> age = std::filesystem::file_time_type::clock::now() - written;
    return SweepStatus{run_from(json.at("run")), progress_from(json.at("progress")),
                       json.at("longest"),       json.at("failures"),
                       json.at("troubles"),      age.count()};
}

}  // namespace meritsweep
