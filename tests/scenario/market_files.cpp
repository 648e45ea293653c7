#include "scenario/market_files.hpp"

#include <fmt/format.h>

#include <cmath>
#include <filesystem>
#include <stdexcept>

#include "core/names.hpp"
#include "run/load_job.hpp"

namespace meritsweep::test {

MarketFiles::MarketFiles(const Edits& edits) {
    std::filesystem::copy(source_path("configs/one-market"), path(""));
    for (const auto& [file, from, to] : edits) {
        std::string text = std::filesystem::exists(path(file)) ? read_file(path(file)) : "";
        const std::size_t start = from.empty() ? text.size() : text.find(from);
        if (start == std::string::npos) throw std::logic_error(fmt::format("{} has no {}", file, from));
        write(file, text.replace(start, from.size(), to));
    }
}

std::string MarketFiles::left_out(const std::string& model, const Settings& settings) const {
    std::string job = fmt::format("system: system.yaml\nmodels: [{}]\nset:\n", model);
    for (const auto& [name, value] : settings) job += fmt::format("  {}: {}\n", name, to_text(value));
    Inputs inputs;
    return join(load_job({write("job.yaml", job)}, inputs)->job.studies[0].left_out, "\n");
}

namespace {

Edits as_one_zone(const std::string& load, const Edit& table) {
    return {{"system.yaml", "{series: load.csv}", load},
            {"system.yaml", "links: links.csv", ""},
            {"buses.csv", "name,zone", "name,region"},
            {"storage.csv", "name,zone", "name,region"},
            table};
}

}  // namespace

Edits as_profile() {
    std::string table = "hour,mean_mw,sd_mw\n";
    for (int hour = 0; hour < 48; ++hour)
        table += fmt::format("{},{},40\n", hour + 1, 700 + 15 * (hour % 24));
    Edits edits = as_one_zone("{profile: profile.csv}", {"profile.csv", "", table});
    edits.push_back({"system.yaml", "planned_outages: maintenance.csv", ""});
    edits.push_back({"system.yaml", "gas: gas.csv", "gas: 5"});
    return edits;
}

Edits as_fitted() {
    std::string table = "time,load_mw,temperature\n";
    for (int hour = 0; hour < 24 * 20; ++hour) {
        const int temperature = 55 + hour / 24 * 7 % 20;
        table += fmt::format("2029-06-{:02}T{:02}:00Z,{},{}\n", 1 + hour / 24, hour % 24,
                             10 * temperature + 8 * (hour % 24) + hour * 13 % 17, temperature);
    }
    const char* fit =
        "fit: {model: regression, history: {file: history.csv, column: load_mw}, temperature: {column: "
        "temperature}, forecast";
    return {{"history.csv", "", table},
            {"system.yaml", read_file(source_path("configs/one-market/system.yaml")),

             fmt::format("units: {{file: units.csv, defaults: {{cost_per_mwh: 30, forced_outage_rate: "
                         "0.05}}}}\nloads: {{low: {{{0}: 70}}}}, high: {{{0}: 73}}}}}}\n",
                         fit)}};
}

std::string hourly_csv(const std::string& name, double (*value)(int hour)) {
    std::string table = "hour," + name + "\n";
    for (int hour = 0; hour < 48; ++hour) table += fmt::format("{},{}\n", hour + 1, value(hour));
    return table;
}

Settings quick(const std::string& model, const Settings& settings) {
    const Settings usual{{"samples", model == "market_power" ? 12.0 : 300.0},
                         {"elasticity", 1.0},
                         {"days", 1.0},
                         {"horizon_h", 24.0},
                         {"scenarios", 1.0},
                         {"real_time_horizon_h", 1.0}};
    Settings taken;
    for (const Setting& setting : joined({usual, settings})) {
        std::erase_if(taken, [&](const Setting& earlier) { return earlier.name == setting.name; });
        if (find_parameter(model_named(model).spec, setting.name) != nullptr) taken.push_back(setting);
    }
    return taken;
}

std::vector<std::string> all_tables(const std::string& model) {
    return names_of(model_named(model).spec.tables);
}

std::string everything_in(const Result& result) {
    std::string text;
    for (const auto& value : result.headlines()) text += (value ? format_number(*value) : "") + ",";
    for (const auto& table : result.spec().tables) text += result.table(table.name)->json();
    return content_hash(text);
}

std::string everything(const std::string& model, const System& system, const Settings& settings) {
    return everything_in(BoundModel(model, system)(quick(model, settings), all_tables(model)));
}

}  // namespace meritsweep::test
