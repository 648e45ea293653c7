#include <fmt/format.h>

#include <array>
#include <filesystem>

#include "cli/command.hpp"
#include "cli/wording.hpp"
#include "core/error.hpp"
#include "results/output_folder.hpp"

namespace meritsweep {
namespace {

constexpr const char* job_file =
    R"(# `meritsweep check job.yaml` checks this job, and `meritsweep run job.yaml` runs it.
title: Prices and reliability in my market
system: system.yaml
models: [oligopoly, adequacy, pool]   # `meritsweep describe` lists the models and their parameters

set:                                  # fixed for the whole job
  demand_slope: -20                   # MW per $/MWh
  elasticity: 0.5
  windows: ["17-20"]                  # hours of the load-weighted average price

sweep:                                # every combination is a point
  firms: [3, 4, 6, 12]
  load_scale: {from: 0.9, to: 1.1, step: 0.05}
)";

constexpr const char* system_file = R"(# A synthetic system. Put your own units and load in its place.
name: My market (synthetic)
units: units.csv
load:
  profile: load.csv      # a normal load for each hour; for a known hourly load, write series: FILE
  correlation: 0.95      # of the load in consecutive hours
backstop:
  price: 300             # $/MWh for load that the units cannot serve
)";

constexpr const char* units_file =
    R"(name,count,capacity_mw,cost_per_mwh,forced_outage_rate,mttr_h,technology,owner,flexible
Nuclear,1,400,9,0.05,150,nuclear,North,false
Hydro,4,50,12,0.02,20,hydro,South,true
Coal,3,200,28,0.08,60,coal,North,true
Combined cycle,4,150,45,0.05,40,gas,East,true
Gas turbine,6,50,95,0.07,25,gas,West,true
)";

constexpr const char* load_file = R"(hour,mean_mw,sd_mw
1,1050,55
2,1000,50
3,970,50
4,960,50
5,990,50
6,1080,55
7,1240,65
8,1390,75
9,1460,80
10,1480,85
11,1490,90
12,1480,90
13,1460,90
14,1440,90
15,1430,90
16,1460,90
17,1540,95
18,1620,100
19,1640,100
20,1580,95
21,1480,85
22,1370,75
23,1240,65
24,1130,60
)";

ExitCode init(const Arguments& arguments) {
    const std::filesystem::path folder = arguments.text("DIR");
    const std::array<std::pair<const char*, const char*>, 4> files{{{"job.yaml", job_file},
                                                                    {"system.yaml", system_file},
                                                                    {"units.csv", units_file},
                                                                    {"load.csv", load_file}}};
    for (const auto& file : files) {
        if (!is_taken(folder / file.first)) continue;
        throw InputError({folder / file.first, 0},
                         "this file exists, and init overwrites nothing. Name another folder.");
    }
    std::filesystem::create_directories(folder);
    for (const auto& [name, content] : files) write_file(folder / name, content);
    say(fmt::format("Wrote job.yaml, system.yaml, units.csv and load.csv in {}. Next:\n  meritsweep run {}",
                    folder.string(), shell_words({folder / "job.yaml"})));
    return ExitCode::done;
}

}  // namespace

Command init_command() {
    return {"init",
            "Write a small working system and job, to edit.",
            {{"DIR", "", "The folder to put them in."}},
            init};
}

}  // namespace meritsweep
