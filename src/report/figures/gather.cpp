#include "report/figures/gather.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "core/names.hpp"
#include "core/text.hpp"
#include "report/figures/limits.hpp"
#include "report/figures/wording.hpp"
#include "tabular/inputs.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep::figures {
namespace {

constexpr std::size_t most_heat_map_rows = 400;
constexpr std::size_t most_values_of_x = 20'000;
constexpr std::size_t most_kept_in_layer = 250'000;
constexpr std::size_t most_kept_in_figure = 4'000'000;
constexpr std::size_t most_suggested_values = 200;
constexpr std::size_t rows_between_checks = 4096;

/// Whether the parameter can change any of the layer's values: in `summary`, only its models' columns.
bool affects(const std::string& parameter, const LayerSpec& layer, const Study& study) {
    if (layer.table.name != "summary") return true;
    return std::ranges::any_of(study.models, [&](const ModelSpec& model) {
        return follows(model, parameter) && std::ranges::any_of(layer.measures, [&](const Measure& measure) {
                   return std::ranges::count(model.headlines, measure.value.name, &Column::name) > 0;
               });
    });
}

/// Layers that accept the same rows, together, so that their filters are tried once for each row.
std::vector<std::vector<LayerRows*>> by_filters(const std::vector<LayerRows*>& layers) {
    std::vector<std::vector<LayerRows*>> teams;
    for (auto* layer : layers) {
        const auto team = std::ranges::find_if(
            teams, [&](const auto& other) { return other.front()->accepts_same_rows(*layer); });
        (team == teams.end() ? teams.emplace_back() : *team).push_back(layer);
    }
    return teams;
}

void gather_from_file(LayerRows& layer, const Outcome& outcome) {
    const Location job{(std::filesystem::path(outcome.run.folder) / outcome.job.file).string()};
    try {
        Inputs inputs;
        const InputTable table = read_table(inputs.resolve(layer.spec->file, job), job, inputs);
        layer.start(table.headers(), table.rows());
        std::string rows = "[]";
        std::vector<Value> cells(table.headers().size());
        for (std::size_t r = 0; r < table.rows(); ++r) {
            for (std::size_t column = 0; column < cells.size(); ++column) {
                const auto number = parse_number(table.text(r, column));
                cells[column] = number ? Value(*number) : Value(std::string(table.text(r, column)));
            }
            append_row(rows, cells);
        }
        const RowReader next = rows_in(std::move(rows))();
        for (Row row; next(row);) {
            layer.search(row);
            if (layer.accepts(row)) layer.add(row);
        }
    } catch (const InputError& error) {
        layer.problem = error.what();
    }
}

}  // namespace

double LayerRows::Source::number(const Row& row) const {
    return constant != nullptr ? parse_number(*constant).value_or(missing) : row.number(column);
}

LayerRows::LayerRows(const LayerSpec& layer, const Study& study, bool partial, std::size_t layers_in_figure)
    : spec(&layer), most_kept_(std::min(most_kept_in_layer, most_kept_in_figure / layers_in_figure)) {
    for (const auto& axis : layer.held) {
        const Value& value = partial ? axis.first : axis.chosen;
        filters_.push_back({.field = {{axis.name}}, .values = {to_text(value)}});
        if (!affects(axis.name, layer, study)) continue;
        held.push_back(
            {axis.name, is_empty(value) ? Value(find_parameter(study, axis.name)->default_meaning) : value});
    }
    filters_.insert(filters_.end(), layer.filters.begin(), layer.filters.end());
    limit_ = most_values_of_x;
    if (layer.kind == Kind::duration) limit_ = most_kept_ / 2;
    if (layer.kind == Kind::points) limit_ = 4000;
    if (layer.bins > 0 && !keeps_rows()) {
        limit_ =
            layer.kind == Kind::histogram ? most_values_of_x : std::min(50 * layer.bins, most_values_of_x);
    }
}

bool LayerRows::keeps_rows() const {
    return spec->kind == Kind::points || spec->kind == Kind::duration || spec->aggregate == Aggregate::none;
}

void LayerRows::start(const std::vector<std::string>& header, std::uint64_t table_rows) {
    const auto source = [&](const Field& field) -> Source {
        const auto found = std::ranges::find(header, field.name);
        if (found == header.end() && !spec->file.empty()) {
            throw InputError({spec->file},
                             "there is no column " + field.name + "." + suggestion(field.name, header));
        }
        if (found == header.end()) return {.constant = &field.constant};
        return {.column = static_cast<std::size_t>(found - header.begin())};
    };
    for (const auto& filter : filters_) filter_sources_.push_back(source(filter.field));
    for (const Sought& sought : spec->sought) {
        if (sought.rows && sought.prospect == Sought::Prospect::open)
            searches_.push_back({&sought, source(sought.rows->field)});
    }
    for (const auto& field : spec->panels) key_sources_.push_back(source(field));
    for (const auto& field : spec->series) key_sources_.push_back(source(field));
    if (spec->x) x_source_ = source(*spec->x);
    for (const auto& measure : spec->measures) {
        auto& sources = measure_sources_.emplace_back(1, source(measure.value));
        for (const auto* end : {&measure.low, &measure.high, &measure.error}) {
            if (*end) sources.push_back(source(**end));
        }
    }
    for (std::size_t column = 0; column < header.size() && spec->table.name != "summary"; ++column) {
        const auto declared = std::ranges::find(spec->table.columns, header[column], &Column::name);
        const bool drawn = std::ranges::any_of(
            spec->measures, [&](const Measure& measure) { return measure.value.name == header[column]; });
        if (declared != spec->table.columns.end() && declared->is_key && !drawn)
            key_columns_.emplace_back(column, header[column]);
    }
    sampled = spec->at_most > 0 && spec->at_most < table_rows;
    if (sampled) highest_lot_ = highest_lot_ / table_rows * spec->at_most;
}

Group* LayerRows::group_of(const Row& row) {
    if (key_sources_.empty() && !groups.empty()) return groups.data();
    key_.clear();
    for (const auto& source : key_sources_) key_.append(source.text(row)) += '\0';
    if (const auto found = group_places_.find(key_); found != group_places_.end())
        return &groups[found->second];

    Group group;
    for (std::size_t i = 0; i < key_sources_.size(); ++i) {
        (i < spec->panels.size() ? group.panel : group.series).emplace_back(key_sources_[i].text(row));
    }
    const bool room_for_panel =
        series_in_panel_.size() < most_panels || series_in_panel_.contains(group.panel);
    if (!room_for_panel ||
        ++series_in_panel_[group.panel] > (spec->kind == Kind::heatmap ? most_heat_map_rows : most_series)) {
        overflowed = true;
        return nullptr;
    }
    group.traces.resize(spec->measures.size());
    group_places_.emplace(key_, groups.size());
    return &groups.emplace_back(std::move(group));
}

bool LayerRows::read_x(const Row& row, Reading& reading) {
    if (!spec->x) return true;
    reading.x = x_source_.number(row);
    if (!std::isnan(reading.x)) {
        least_x = std::min(least_x, reading.x);
        greatest_x = std::max(greatest_x, reading.x);
        return true;
    }
    key_ = x_source_.text(row);
    if (key_.empty()) return false;
    auto found = text_places_.find(key_);
    if (found == text_places_.end()) {
        if (x_texts.size() == most_values_of_x) {
            overflowed = true;
            return false;
        }
        found = text_places_.emplace(key_, x_texts.size()).first;
        x_texts.push_back(key_);
    }
    reading.x = static_cast<double>(found->second);
    reading.x_is_text = true;
    return true;
}

void LayerRows::search(const Row& row) {
    for (auto open = searches_.begin(); open != searches_.end();) {
        const std::string_view cell = open->source.text(row);
        if (cell != open->last && open->sought->rows->keeps(cell)) {
            open = searches_.erase(open);
            continue;
        }
        if (cell != open->last && !cell.empty() && open->others.size() < most_suggested_values &&
            std::ranges::count(open->others, cell) == 0)
            open->others.emplace_back(cell);
        (open++)->last = cell;
    }
}

std::vector<Miss> LayerRows::misses() const {
    std::vector<Miss> misses;
    if (!problem.empty()) return misses;
    for (const auto& [sought, source, others, last] : searches_) {
        const bool is_word = !sought->text.empty() && !parse_number(sought->text);
        const bool has_hint =
            is_word && (others.size() < most_suggested_values || nearest(sought->text, others));
        misses.push_back({sought, fmt::format("no row of {} has that.{}", spec->table.name,
                                              has_hint ? suggestion(sought->text, others) : "")});
    }
    for (const Sought& sought : spec->sought) {
        if (!sought.is_label || sought.prospect != Sought::Prospect::open || overflowed || groups.empty())
            continue;
        Texts shown = x_texts;
        for (const auto& group : groups) {
            shown.insert(shown.end(), group.panel.begin(), group.panel.end());
            shown.insert(shown.end(), group.series.begin(), group.series.end());
        }
        if (std::ranges::count(shown, sought.text) > 0) continue;
        misses.push_back({&sought, nearest(sought.text, shown)
                                       ? "it shows no such column or value." + suggestion(sought.text, shown)
                                       : sought.cause});
    }
    return misses;
}

bool LayerRows::accepts(const Row& row) const {
    if (row.lot() > highest_lot_) return false;
    for (std::size_t i = 0; i < filters_.size(); ++i) {
        if (!filters_[i].keeps(filter_sources_[i].text(row))) return false;
    }
    return true;
}

bool LayerRows::accepts_same_rows(const LayerRows& other) const {
    return highest_lot_ == other.highest_lot_ &&
           std::ranges::equal(filters_, other.filters_, [](const Filter& a, const Filter& b) {
               return a.field.name == b.field.name && a.values == b.values && a.excludes == b.excludes &&
                      a.range.low == b.range.low && a.range.high == b.range.high;
           });
}

void LayerRows::add(const Row& row) {
    Reading reading;
    Group* group = group_of(row);
    if (group == nullptr || !read_x(row, reading)) return;
    for (std::size_t m = 0; m < measure_sources_.size(); ++m) {
        const auto& sources = measure_sources_[m];
        Trace& trace = group->traces[m];
        reading.y = sources[0].number(row);
        if (sources.size() == 2) {
            reading.low = reading.y - sources[1].number(row);
            reading.high = reading.y + sources[1].number(row);
        } else if (sources.size() == 3) {
            reading.low = sources[1].number(row);
            reading.high = sources[2].number(row);
        }
        if (!keeps_rows()) {
            trace.tally.add(reading);
        } else if (!std::isnan(reading.y) || spec->aggregate == Aggregate::none) {
            trace.selection.add(reading, row.lot());
        }
        if (spec->fit && !reading.x_is_text && !std::isnan(reading.y)) trace.fit.add(reading.x, reading.y);
    }
    if (readings_ < rows_between_checks && !keeps_rows() && !key_columns_.empty())
        look_for_hidden_keys(row, *group);
    if (++readings_ % rows_between_checks == 0) bound_memory();
}

void LayerRows::look_for_hidden_keys(const Row& row, const Group& group) {
    const auto& first = first_rows_
                            .try_emplace({&group - groups.data(), std::string(x_source_.text(row))},
                                         row.tokens.begin(), row.tokens.end())
                            .first->second;
    for (const auto& [position, name] : key_columns_) {
        if (row.tokens[position] != first[position]) add_once(combined_over, name);
    }
}

void LayerRows::bound_memory() {
    std::size_t kept = 0;
    for (auto& group : groups) {
        for (auto& trace : group.traces) {
            trace.tally.shrink(limit_);
            if (trace.selection.size() > 2 * limit_) trace.selection.shrink(limit_);
            kept += trace.tally.size() + trace.selection.size();
        }
    }
    if (kept > most_kept_) limit_ = std::max<std::size_t>(limit_ / 2, 32);
}

void gather(const std::vector<LayerRows*>& layers, const Outcome& outcome) {
    std::vector<std::vector<LayerRows*>> by_study(outcome.studies.size());
    for (auto* layer : layers) {
        if (!layer->spec->file.empty()) gather_from_file(*layer, outcome);
        by_study[layer->spec->study].push_back(layer);
    }
    for (std::size_t study = 0; study < outcome.studies.size(); ++study) {
        for (const auto& table : outcome.studies[study].tables) {
            auto readers = by_study[study];
            std::erase_if(readers, [&](const LayerRows* layer) {
                return layer->spec->table.name != table.layout.name;
            });
            if (readers.empty()) continue;
            for (auto* layer : readers) layer->start(names_of(table.layout.columns), table.rows);
            const auto teams = by_filters(readers);
            const RowReader next = table.source();
            for (Row row; next(row);) {
                for (auto* layer : readers) layer->search(row);
                for (const auto& team : teams) {
                    if (!team.front()->accepts(row)) continue;
                    for (auto* layer : team) layer->add(row);
                }
            }
        }
    }
}

}  // namespace meritsweep::figures
