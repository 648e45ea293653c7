#include "formats/network_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/names.hpp"
#include "core/text.hpp"

namespace meritsweep {

std::string NameIndex::add(const InputTable& table, std::size_t row, std::size_t column) {
    std::string name(table.text(row, column));
    if (name.empty())
        table.fail(row,
                   fmt::format("{} is empty, but every {} needs a name.", table.headers()[column], noun_));
    if (positions_.contains(name))
        table.fail(row, fmt::format("there is already a {} called {}. Give each its own name.", noun_, name));
    add(name);
    return name;
}

std::optional<std::size_t> NameIndex::find(std::string_view name) const {
    auto found = positions_.find(name);
    if (found == positions_.end())
        found =
            std::ranges::find_if(positions_, [&](const auto& entry) { return same_name(entry.first, name); });
    if (found == positions_.end()) return std::nullopt;
    return found->second;
}

std::size_t NameIndex::at(std::string_view name, const Location& where, const std::string& owner) const {
    if (const auto position = find(name)) return *position;
    if (name.empty()) throw InputError(where, fmt::format("{} names no {}. Give it one.", owner, noun_));
    std::vector<std::string> known;
    for (const auto& entry : positions_) known.push_back(entry.first);
    const bool can_suggest = !known.empty() && (known.size() <= 12 || nearest(name, known));
    throw InputError(where, fmt::format("{} names the {} {}, but there is no such {}.{}", owner, noun_, name,
                                        noun_, can_suggest ? suggestion(name, known) : ""));
}

std::optional<std::size_t> named_bus(const InputRow& row, const InputColumn& column, const NameIndex& buses,
                                     const std::string& owner) {
    const std::string name = row.text(column);
    if (name.empty() || buses.empty()) return std::nullopt;
    return buses.at(name, row.where(), owner);
}

void read_lines(const InputTable& table, const LineColumns& columns, System& system) {
    const NameIndex buses = index_of(system.buses, "bus");
    const auto name = table.find(columns.name.name);
    NameIndex names("line");
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const InputRow cells{table, row};
        Line line{.name = name ? names.add(table, row, *name) : std::to_string(row + 1)};
        const std::string owner = fmt::format("line {}", line.name);
        line.branch = {buses.at(cells.text(columns.from), cells.where(), owner),
                       buses.at(cells.text(columns.to), cells.where(), owner),
                       cells.number(columns.reactance)};
        if (line.branch.from == line.branch.to) {
            table.fail(row, fmt::format("{} joins bus {} to itself. Give it two buses.", owner,
                                        cells.text(columns.to)));
        }
        if (line.branch.reactance <= 0) {
            table.fail(row,
                       fmt::format("{} has the reactance {}, but it must be above 0, as a flow is an angle "
                                   "divided by it. Give a small one, or make the two buses one.",
                                   owner, format_number(line.branch.reactance)));
        }
        line.capacity_mw =
            cells.optional_number(columns.capacity_mw).value_or(std::numeric_limits<double>::infinity());
        system.lines.push_back(std::move(line));
    }
}

void share_out_load(const Location& where, System& system) {
    std::vector<double> weights(system.zones_with_load());
    std::vector<Bus> by_share = system.buses;  // So that not even the last digit follows the order of rows.
    std::ranges::sort(by_share, {}, &Bus::load_share);
    for (const auto& bus : by_share) {
        if (bus.load_share > 0) weights[bus.zone] += bus.load_share;
    }
    for (std::size_t zone = 0; zone < weights.size(); ++zone) {
        if (weights[zone] > 0) continue;
        throw InputError(
            where,
            fmt::format(
                "no bus draws on the load's column {}. Give a bus that name or zone, "
                "and a share of the load above 0.",
                system.loads.front().by_zone.empty() ? "load_mw" : system.loads.front().by_zone.names[zone]));
    }
    for (auto& bus : system.buses) {
        if (bus.load_share > 0) bus.load_share /= weights[bus.zone];
    }
}

void set_cost_curve(Operation& unit, const std::string& name, const std::vector<CostPoint>& points) {
    unit.min_mw = points.front().output_mw;
    unit.max_mw = points.back().output_mw;
    unit.cost_at_min_per_h = points.front().cost_per_h;
    unit.fuel_at_min_per_h = points.front().fuel_per_h;
    unit.has_curve = true;
    for (std::size_t i = 1; i < points.size(); ++i) {
        const double width_mw = points[i].output_mw - points[i - 1].output_mw;
        if (width_mw <= 0) {
            throw InputError(
                points[i].where,
                fmt::format("the cost curve of {} goes from {} to {} MW, but its outputs must rise.", name,
                            format_number(points[i - 1].output_mw), format_number(points[i].output_mw)));
        }
        const double price = (points[i].cost_per_h - points[i - 1].cost_per_h) / width_mw;
        const double before = i > 1 ? unit.segments.back().price : price;
        // Costs rounded to the cent can make a straight curve dip by this much.
        if (price < before - 0.02) {
            throw InputError(
                points[i].where,
                fmt::format("the marginal cost of {} falls from {:.4g} to {:.4g} at {} MW, but a cost "
                            "curve must be convex. Leave that point out.",
                            name, before, price, format_number(points[i - 1].output_mw)));
        }
        unit.segments.push_back({width_mw, std::max(price, before),
                                 (points[i].fuel_per_h - points[i - 1].fuel_per_h) / width_mw});
    }
}

int whole_hours(double hours) {
    return static_cast<int>(std::clamp(std::ceil(hours), 1.0, double{CommitmentState::long_ago_h}));
}

}  // namespace meritsweep
