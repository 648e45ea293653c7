#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "core/names.hpp"
#include "formats/link_lines.hpp"
#include "formats/named_series.hpp"
#include "formats/network_tables.hpp"

namespace meritsweep {
namespace {

std::string usual_link_name(const System& system, const Link& link) {
    const auto [start, end] = ends_of(system, link);
    return start + "-" + end;
}

std::size_t zone_at_end(const InputRow& row, const InputColumn& column, std::optional<std::size_t> bus,
                        const std::string& subject, const SystemReading& reading) {
    if (!bus && !row.place(column)) row.table.require(column.name);
    const std::string name = row.text(column);
    if (bus && name.empty()) return reading.system.buses[*bus].zone;
    const std::size_t zone = reading.require_zone(name, row.where(), subject);
    if (const System& system = reading.system; bus && system.buses[*bus].zone != zone) {
        row.fail(fmt::format("{} zone {}, but the bus {} is not in it. Leave {} empty, or name another bus.",
                             subject, name, system.buses[*bus].name, column.name));
    }
    return zone;
}

Link read_link(const InputRow& row, const NameIndex& buses, const SystemReading& reading) {
    const System& system = reading.system;
    const auto from_bus = named_bus(row, link_columns.from_bus, buses, "the link");
    const auto to_bus = named_bus(row, link_columns.to_bus, buses, "the link");
    Link link{.name = row.text(link_columns.name),
              .from = zone_at_end(row, link_columns.from, from_bus, "the link comes from", reading),
              .to = zone_at_end(row, link_columns.to, to_bus, "the link goes to", reading),
              .loss = row.optional_number(link_columns.loss).value_or(0),
              .capacity_mw = std::vector(system.timeline().hours, row.number(link_columns.capacity_mw)),
              .line = row.text(link_columns.line),
              .from_bus = from_bus,
              .to_bus = to_bus};
    if (from_bus && to_bus ? from_bus == to_bus : link.from == link.to) {
        row.fail(fmt::format("the link goes from {} to itself. Name two zones{}.",
                             ends_of(system, link).first,
                             buses.empty() ? "" : ", or two buses in from_bus and to_bus"));
    }
    return link;
}

/// One that has no name is called after its zones and, beside others like it, its line.
void add_links(const InputTable& table, const std::vector<Link>& links, System& system) {
    for (std::size_t row = 0; row < links.size(); ++row) {
        Link link = links[row];
        const auto is_like_it = [&](const Link& other) {
            return other.name.empty() && ends_of(system, other) == ends_of(system, link);
        };
        if (link.name.empty()) {
            const bool has_parallel =
                std::ranges::count_if(links, is_like_it) > 1 ||
                std::ranges::count(system.links, usual_link_name(system, link), &Link::name) > 0;
            link.name =
                usual_link_name(system, link) + (has_parallel && !link.line.empty() ? " " + link.line : "");
        }
        if (std::ranges::count(system.links, link.name, &Link::name) > 0) {
            table.fail(
                row,
                fmt::format("there is already a link {}. Swap from and to for the other direction, or give "
                            "parallel links a name each, or tell them apart in a column line.",
                            link.name));
        }
        system.links.push_back(std::move(link));
    }
}

/// Adds to `rows` as it does to the system's links.
void read_link_table(const Node& node, SystemReading& reading, std::vector<LinkRow>& rows) {
    System& system = reading.system;
    const InputTable table = read_table(node, reading.inputs);
    const std::size_t first = system.links.size();
    const NameIndex buses = index_of(system.buses, "bus");
    std::vector<Link> links;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        links.push_back(read_link({table, row}, buses, reading));
        rows.push_back({table.where(row), outage_figures_in({table, row}, link_columns)});
    }
    add_links(table, links, system);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const auto ends = ends_of(system, system.links[first + row]);
        const auto returns = [&](const Link& other) {
            return ends_of(system, other) == std::pair(ends.second, ends.first);
        };
        if (std::ranges::any_of(system.links, returns)) continue;
        reading.inputs.warn(table.where(row),
                            fmt::format("power can flow from {} to {}, but not back. A link needs a row for "
                                        "each direction; one of 0 MW ends this warning.",
                                        ends.first, ends.second));
    }
    table.warn_of_misspelt_columns(reading.inputs);
}

}  // namespace

void link_zones_along_lines(System& system) {
    std::map<std::pair<std::size_t, std::size_t>, double> capacities_mw;
    for (const auto& line : system.lines) {
        const std::size_t from = system.buses[line.branch.from].zone;
        const std::size_t to = system.buses[line.branch.to].zone;
        // One that names a bus is a cable beside the lines, and no limit on them.
        const auto joins = [&](const Link& link) {
            return !link.from_bus && !link.to_bus && std::minmax(link.from, link.to) == std::minmax(from, to);
        };
        if (from == to || std::ranges::any_of(system.links, joins)) continue;
        capacities_mw[{from, to}] += line.capacity_mw;
        capacities_mw[{to, from}] += line.capacity_mw;
    }
    for (const auto& [ends, capacity_mw] : capacities_mw) {
        Link& link =
            system.links.emplace_back(Link{.from = ends.first,
                                           .to = ends.second,
                                           .capacity_mw = std::vector(system.timeline().hours, capacity_mw),
                                           .is_of_lines = true});
        const auto ends_named = ends_of(system, link);
        const auto has_its_ends = [&](const Link& other) {
            const auto [start, end] = ends_of(system, other);
            return !other.is_of_lines &&
                   std::minmax(start, end) == std::minmax(ends_named.first, ends_named.second);
        };
        if (std::ranges::any_of(system.links, has_its_ends)) link.line = "lines";
        link.name = usual_link_name(system, link) + (link.line.empty() ? "" : " lines");
    }
}

void read_links(SystemReading& reading) {
    auto& links = reading.system.links;
    std::vector<LinkRow> rows(links.size());
    if (const Node* table = reading.root.find("links")) read_link_table(*table, reading, rows);
    link_zones_along_lines(reading.system);
    rows.resize(links.size());
    join_links_into_lines(rows, reading.system, reading.inputs);
    const Node* capacities = reading.root.find("link_capacity");
    if (capacities == nullptr) return;
    const Series series = read_named_columns(*capacities, reading, any_amount, "MW", names_of(links), "link");
    for (std::size_t i = 0; i < series.names.size(); ++i) {
        Link& link = *std::ranges::find(links, series.names[i], &Link::name);
        link.capacity_mw = series.columns[i];
        link.has_capacity_series = true;
    }
}

}  // namespace meritsweep
