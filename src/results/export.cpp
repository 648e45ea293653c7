#include "results/export.hpp"

#include <algorithm>

#include "core/stop.hpp"
#include "results/csv.hpp"
#include "results/export_summary.hpp"
#include "results/row_text.hpp"

namespace meritsweep {
namespace {

/// Nothing if no evaluation gave the table a row.
std::optional<WrittenTable> export_table(const StoredModel& model, const TableSpec& table, Store& store,
                                         OutputFolder& folder) {
    const Projection& projection = model.projection;
    const TableSpec layout = table_layout(projection.study(), projection.model(), table);
    auto parameters = swept_parameters(projection.study());
    std::erase_if(parameters, [&](const std::string& name) {
        return find_parameter(projection.model().parameters, name) == nullptr;
    });
    RowPrefix prefix(projection.grid(), parameters);
    const RowCells cells(table.columns, projection.study(), parameters);
    std::optional<CsvWriter> file;
    Cursor cursor(projection);
    Coordinates point(projection.grid().dimensions().size());
    std::string line;
    std::vector<std::string_view> tokens;
    do {
        throw_if_stop_requested();
        cursor.move_to(projection.evaluation_at(point));
        const auto stored = store.find(model.context, cursor.key());
        if (!stored || stored->status == Status::failed) continue;
        line.clear();
        prefix.append(point, line);
        const std::size_t prefix_size = line.size();
        for (EncodedRows rows(store.rows(stored->id, table.name)); rows.next(tokens);) {
            if (!file) file.emplace(folder, projection.study(), layout);
            line.resize(prefix_size);
            cells.append(tokens, line);
            line.back() = '\n';
            file->add_line(line);
        }
    } while (projection.grid().advance(point, projection.dimensions()));
    return file ? std::optional(file->commit()) : std::nullopt;
}

}  // namespace

ExportedStudy export_study(const Study& study, const std::string& version, Store& store,
                           OutputFolder& folder) {
    const Grid grid(study);
    std::vector<StoredModel> models;
    for (std::size_t i = 0; i < study.models.size(); ++i) {
        models.push_back({Projection(grid, i), store.context(study, study.models[i], version)});
    }
    ExportedStudy exported = export_summary(grid, models, store, folder);
    for (const auto& model : models) {
        for (const auto& table : model.projection.model().tables) {
            if (std::ranges::count(study.tables, table.name) == 0) continue;
            if (auto written = export_table(model, table, store, folder)) {
                exported.outcome.tables.push_back(std::move(*written));
            }
        }
    }
    store.commit(0);
    return exported;
}

}  // namespace meritsweep
