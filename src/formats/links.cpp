#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "core/names.hpp"
#include "formats/link_lines.hpp"
#include "formats/named_series.hpp"

namespace meritsweep {
namespace {

std::string usual_link_name(const System& system, const Link& link) {
    return system.zones[link.from].name + "-" + system.zones[link.to].name;
}

Link read_link(const InputRow& row, const SystemReading& reading) {
    const System& system = reading.system;
    Link link{.name = row.text(link_columns.name),
              .from = reading.require_zone(row.text(link_columns.from), row.where(), "the link comes from"),
              .to = reading.require_zone(row.text(link_columns.to), row.where(), "the link goes to"),
              .loss = row.optional_number(link_columns.loss).value_or(0),
              .capacity_mw = std::vector(system.timeline().hours, row.number(link_columns.capacity_mw)),
              .line = row.text(link_columns.line)};
    if (link.from == link.to)
        row.fail(
            fmt::format("the link goes from {} to itself. Name two zones.", system.zones[link.from].name));
    return link;
}

/// One that has no name is called after its zones and, beside others like it, its line.
void add_links(const InputTable& table, const std::vector<Link>& links, System& system) {
    for (std::size_t row = 0; row < links.size(); ++row) {
        Link link = links[row];
        const auto is_like_it = [&](const Link& other) {
            return other.name.empty() && other.from == link.from && other.to == link.to;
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
    std::vector<Link> links;
    for (std::size_t row = 0; row < table.rows(); ++row) {
        links.push_back(read_link({table, row}, reading));
        rows.push_back({table.where(row), outage_figures_in({table, row}, link_columns)});
    }
    add_links(table, links, system);
    for (std::size_t row = 0; row < table.rows(); ++row) {
        const Link& link = system.links[first + row];
        const auto returns = [&](const Link& other) {
            return other.from == link.to && other.to == link.from;
        };
        if (std::ranges::any_of(system.links, returns)) continue;
        reading.inputs.warn(table.where(row),
                            fmt::format("power can flow from {} to {}, but not back. A link needs a row for "
                                        "each direction; one of 0 MW ends this warning.",
                                        system.zones[link.from].name, system.zones[link.to].name));
    }
    table.warn_of_misspelt_columns(reading.inputs);
}

}  // namespace

void link_zones_along_lines(System& system) {
    std::map<std::pair<std::size_t, std::size_t>, double> capacities_mw;
    for (const auto& line : system.lines) {
        const std::size_t from = system.buses[line.branch.from].zone;
        const std::size_t to = system.buses[line.branch.to].zone;
        const auto joins = [&](const Link& link) {
            return std::minmax(link.from, link.to) == std::minmax(from, to);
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
        link.name = usual_link_name(system, link);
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
