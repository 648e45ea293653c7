#include "formats/network_tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/text.hpp"

namespace meritsweep {

std::string NameIndex::add(const InputTable& table, std::size_t row, std::size_t column) {
    std::string name(table.text(row, column));
    if (name.empty())
        table.fail(row,
                   fmt::format("{} is empty, but every {} needs a name.", table.headers()[column], noun_));
    if (find(name))
        table.fail(row, fmt::format("there is already a {} called {}. Give each its own name.", noun_, name));
    add(name);
    return name;
}

std::optional<std::size_t> NameIndex::find(std::string_view name) const {
    const auto found = positions_.find(name);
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

void read_lines(const InputTable& table, const LineHeaders& headers, const NameIndex& buses,
                Network& network) {
    const std::size_t from = table.require(headers.from);
    const std::size_t to = table.require(headers.to);
    const std::size_t reactance = table.require(headers.reactance);
    const std::size_t capacity = table.require(headers.capacity);
    const auto name = table.find(headers.name);
    NameIndex names("line");
    for (std::size_t row = 0; row < table.rows(); ++row) {
        Network::Line line{.name = name ? names.add(table, row, *name) : std::to_string(row + 1)};
        const std::string owner = fmt::format("line {}", line.name);
        line.branch = {buses.at(table.text(row, from), table.where(row), owner),
                       buses.at(table.text(row, to), table.where(row), owner), table.number(row, reactance)};
        if (line.branch.from == line.branch.to) {
            table.fail(row, fmt::format("{} joins bus {} to itself. Give it two buses.", owner,
                                        table.text(row, to)));
        }
        if (line.branch.reactance <= 0) {
            table.fail(row,
                       fmt::format("{} has the reactance {}, but it must be above 0, as a flow is an angle "
                                   "divided by it. Give a small one, or make the two buses one.",
                                   owner, format_number(line.branch.reactance)));
        }
        line.capacity_mw =
            table.optional_number(row, capacity, above(0)).value_or(std::numeric_limits<double>::infinity());
        network.lines.push_back(std::move(line));
    }
    if (const auto bus = isolated_bus(network)) {
        throw InputError(
            {table.header_location().file, 0},
            fmt::format("no path of lines joins bus {} to bus {}. Add a line, or leave the bus out.",
                        network.buses[*bus].name, network.buses.front().name));
    }
}

void share_out_load(const std::vector<std::string>& zones, const Location& where, Network& network) {
    std::vector<double> weights(zones.size());
    for (const auto& bus : network.buses) weights[bus.zone] += bus.load_share;
    for (std::size_t zone = 0; zone < zones.size(); ++zone) {
        if (weights[zone] > 0) continue;
        throw InputError(where,
                         fmt::format("no bus draws on the load's column {}. Give a bus that name or zone, "
                                     "and a share of the load above 0.",
                                     zones[zone]));
    }
    for (auto& bus : network.buses) bus.load_share /= weights[bus.zone];
    network.load_uncertainty.resize(zones.size());
}

void set_cost_curve(CommittableUnit& unit, const std::vector<CostPoint>& points) {
    unit.min_mw = points.front().output_mw;
    unit.max_mw = points.back().output_mw;
    unit.cost_at_min_per_h = points.front().cost_per_h;
    unit.segments.clear();
    for (std::size_t i = 1; i < points.size(); ++i) {
        const double width_mw = points[i].output_mw - points[i - 1].output_mw;
        if (width_mw <= 0) {
            throw InputError(
                points[i].where,
                fmt::format("the cost curve of {} goes from {} to {} MW, but its outputs must rise.",
                            unit.name, format_number(points[i - 1].output_mw),
                            format_number(points[i].output_mw)));
        }
        const double price = (points[i].cost_per_h - points[i - 1].cost_per_h) / width_mw;
        const double before = i > 1 ? unit.segments.back().price : price;
        // Costs rounded to the cent can make a straight curve dip by this much.
        if (price < before - 0.02) {
            throw InputError(
                points[i].where,
                fmt::format("the marginal cost of {} falls from {:.4g} to {:.4g} at {} MW, but a cost "
                            "curve must be convex. Leave that point out.",
                            unit.name, before, price, format_number(points[i - 1].output_mw)));
        }
        unit.segments.push_back({width_mw, std::max(price, before)});
    }
}

int whole_hours(double hours) {
    return static_cast<int>(std::clamp(std::ceil(hours), 1.0, double{CommitmentState::long_ago_h}));
}

}  // namespace meritsweep
