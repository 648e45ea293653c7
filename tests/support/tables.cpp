#include "support/tables.hpp"

#include <algorithm>
#include <cstdint>
#include <filesystem>

#include "plan/projection.hpp"
#include "results/csv.hpp"
#include "results/store.hpp"

namespace meritsweep::test {

void put_table(const TableSpec& layout, const std::vector<std::vector<Value>>& rows, const Study& study,
               OutputFolder& folder, StudyOutcome& outcome) {
    std::string json = "[]";
    for (const auto& row : rows) append_row(json, row);
    if (layout.name == "summary") outcome.finished_points = 0;
    std::erase_if(outcome.tables,
                  [&](const WrittenTable& table) { return table.layout.name == layout.name; });
    write_table(layout, rows_in(std::move(json)), study, folder, outcome);
    std::stable_partition(outcome.tables.begin(), outcome.tables.end(),
                          [](const WrittenTable& table) { return table.layout.name == "summary"; });
}

void store_sweep(const std::string& folder, const Study& study, const Headlines& headlines) {
    std::filesystem::create_directories(folder);
    Store store(folder + "/" + Store::file_name, Store::Access::write);
    store.begin_run({.file = "synthetic.yaml", .studies = {study}}, {});
    const std::int64_t context = store.context(study.systems.front(), study.models.front(), "");
    const Projection projection(Grid(study), 0);
    Cursor cursor(projection);
    for (std::uint64_t index = 0; index < projection.size(); ++index) {
        cursor.move_to(index);
        std::vector<Value> swept;
        for (const auto& name : swept_parameters(study))
            swept.push_back(cursor.parameters().values()[cursor.parameters().position(name)]);
        const std::vector<double> values = headlines(swept);
        std::string json = "[]";
        if (!values.empty()) append_row(json, {values.begin(), values.end()});
        store.put(context, {.parameters = cursor.key(),
                            .status = values.empty() ? Status::no_equilibrium : Status::ok,
                            .headlines = values.empty() ? json : json.substr(1, json.size() - 2)});
        if (index % 10000 == 0) store.commit(0);
    }
    store.commit(0);
}

}  // namespace meritsweep::test
