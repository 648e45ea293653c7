#include "models/adequacy/tables.hpp"

#include <algorithm>

#include "models/adequacy/spec.hpp"
#include "system/weather_years.hpp"

namespace meritsweep::adequacy {
namespace {

using Figures = std::vector<std::pair<std::string, std::optional<double>>>;

/// The one row of a table whose columns are headlines too. A column not given stays empty.
void write_row(const std::string& name, const Figures& figures, Result& result) {
    for (const auto& [column, value] : figures) result.set_headline(headline_name(column), value);
    Table* table = result.table(name);
    if (table == nullptr) return;
    std::vector<Cell> row;
    for (const auto& column : table->spec().columns)
        row.emplace_back(result.headline(headline_name(column.name)));
    table->add(row);
}

Figures index_figures(const Findings& findings) {
    const Indices& expected = findings.expected;
    Figures figures{{"lole_h", expected.lole_h},
                    {"lole_days", expected.lole_days},
                    {"eens_mwh", expected.eens_mwh},
                    {"lolf", findings.events}};
    if (findings.events && *findings.events > 0) {
        figures.emplace_back("lold_h", expected.lole_h / *findings.events);
    } else if (findings.events && expected.lole_h == 0) {
        figures.emplace_back("lold_h", 0);
    }
    if (const auto& simulated = findings.simulated) {
        figures.insert(figures.end(), {{"lole_h_se", simulated->errors.lole_h},
                                       {"lole_days_se", simulated->errors.lole_days},
                                       {"eens_mwh_se", simulated->errors.eens_mwh},
                                       {"lolf_se", simulated->events_error},
                                       {"loss_days", simulated->loss_days},
                                       {"loss_days_se", simulated->loss_days_error},
                                       {"years_with_loss", simulated->years_with_loss}});
    }
    return figures;
}

void write_weather_years(const Findings& findings, const WeatherYears& weather, Table& table) {
    for (std::size_t i = 0; i < weather.years.size(); ++i) {
        std::vector<Cell> row{weather.years[i].name, weather.years[i].weight};
        const auto append = [&](const Indices& indices) {
            row.insert(row.end(), {indices.lole_h, indices.lole_days, indices.eens_mwh});
        };
        if (const auto& indices = findings.by_weather_year[i]) {
            append(*indices);
            if (findings.simulated) append(findings.simulated->errors_by_weather_year[i]);
        }
        row.resize(table.spec().columns.size());
        table.add(row);
    }
}

}  // namespace

void write_findings(const Findings& findings, const System& system, Result& result) {
    write_row("adequacy", index_figures(findings), result);
    if (Table* table = result.table("adequacy_weather_years"); table != nullptr && system.weather_years) {
        write_weather_years(findings, *system.weather_years, *table);
    }
    if (Table* table = result.table("adequacy_distribution"); table != nullptr && findings.simulated) {
        for (const auto& point : findings.simulated->quantiles) {
            table->add({point.level, point.loss_h, point.events, point.unserved_mwh});
        }
    }
    if (Table* table = result.table("adequacy_hourly")) {
        std::size_t hour = findings.first_hour;
        for (const auto& risk : findings.hourly) table->add({++hour, risk.lolp, risk.unserved_mw});
    }
}

void write_capacities(const CapacityFindings& capacities, Result& result) {
    write_row("adequacy_capacity",
              {{"elcc_mw", capacities.elcc.mw},
               {"elcc_share", capacities.elcc_share},
               {"elcc_mw_se", capacities.elcc.error_mw},
               {"firm_capacity_mw", capacities.for_target_h.mw},
               {"firm_capacity_mw_se", capacities.for_target_h.error_mw},
               {"firm_capacity_days_mw", capacities.for_target_days.mw},
               {"firm_capacity_days_mw_se", capacities.for_target_days.error_mw}},
              result);
}

}  // namespace meritsweep::adequacy
