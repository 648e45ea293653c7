#include "formats/link_lines.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>
#include <string>
#include <tuple>

#include "core/names.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

struct JoinedLine {
    std::string ends;  ///< "A-B", in sorted order.
    std::string label;
    std::vector<std::size_t> links;

    const std::string& wanted_name() const { return label.empty() ? ends : label; }
};

/// In an order that does not depend on that of the rows.
std::vector<JoinedLine> lines_among_links(const System& system) {
    std::map<std::tuple<std::string, std::string, std::string>, JoinedLine> by_key;
    for (std::size_t i = 0; i < system.links.size(); ++i) {
        const Link& link = system.links[i];
        const auto [start, end] = ends_of(system, link);
        const auto [first, second] = std::minmax(start, end);
        // With no way back among them, parallel links have nothing to be paired with.
        const auto unlabelled = [&](const std::pair<std::string, std::string>& ends) {
            return std::ranges::count_if(system.links, [&](const Link& other) {
                return other.line.empty() && ends_of(system, other) == ends;
            });
        };
        const bool stands_alone =
            link.line.empty() && unlabelled({start, end}) > 1 && unlabelled({end, start}) == 0;
        const std::string& label = stands_alone ? link.name : link.line;
        JoinedLine& line = by_key[{first, second, folded(label)}];
        if (line.links.empty()) line = {fmt::format("{}-{}", first, second), label};
        line.links.push_back(i);
    }
    std::vector<JoinedLine> lines;
    lines.reserve(by_key.size());
    for (auto& entry : by_key) lines.push_back(std::move(entry.second));
    return lines;
}

void name_lines(const std::vector<JoinedLine>& lines, std::vector<Link>& links) {
    std::map<std::string, int> wanted;
    for (const JoinedLine& line : lines) ++wanted[folded(line.wanted_name())];
    std::set<std::string> taken;
    for (const JoinedLine& line : lines) {
        const bool is_reused = !line.label.empty() && wanted[folded(line.label)] > 1;
        const std::string stem = is_reused ? line.ends + " " + line.label : line.wanted_name();
        std::string name = stem;
        for (int copy = 2; !taken.insert(folded(name)).second; ++copy)
            name = fmt::format("{} #{}", stem, copy);
        for (const std::size_t i : line.links) links[i].line = name;
    }
}

std::size_t links_one_way(const JoinedLine& line, const std::vector<Link>& links) {
    const Link& first = links[line.links.front()];
    return static_cast<std::size_t>(std::ranges::count_if(line.links, [&](std::size_t i) {
        return links[i].from == first.from && (first.from != first.to || links[i].from_bus == first.from_bus);
    }));
}

void refuse_unpaired_outages(const JoinedLine& line, const std::vector<LinkRow>& rows,
                             const std::vector<Link>& links) {
    if (!line.label.empty() || (line.links.size() <= 2 && links_one_way(line, links) == 1)) return;
    for (const std::size_t i : line.links) {
        const OutageFigures& figures = rows[i].figures;
        if (figures.rate.value_or(figures.mttr_h.value_or(0)) == 0) continue;
        throw InputError(
            rows[i].where,
            fmt::format("{} can fail, but {} has parallel links, so it is not clear which rows fail "
                        "together. Add a column line, with the same name in both directions of each line.",
                        links[i].name, line.ends));
    }
}

/// A cell that is empty takes the value of the line's other rows. The place is that of the first with any.
LinkRow figures_of_line(const JoinedLine& line, const std::vector<LinkRow>& rows,
                        const std::vector<Link>& links) {
    LinkRow all;
    for (const auto& [name, figure] : {std::pair{link_columns.forced_outage_rate.name, &OutageFigures::rate},
                                       {link_columns.mttf_h.name, &OutageFigures::mttf_h},
                                       {link_columns.mttr_h.name, &OutageFigures::mttr_h}}) {
        std::size_t first = 0;
        for (const std::size_t i : line.links) {
            const std::optional<double> own = rows[i].figures.*figure;
            const std::optional<double> known = all.figures.*figure;
            if (!own || own == known) continue;
            if (known) {
                throw InputError(
                    rows[i].where,
                    fmt::format(
                        "{} is {}, but {} for {} on line {}. Both rows are one line, and fail together. "
                        "Make them agree, or tell them apart in a column line.",
                        name, format_number(*own), format_number(*known), links[first].name,
                        rows[first].where.line));
            }
            if (all.figures.is_empty()) all.where = rows[i].where;
            all.figures.*figure = own;
            first = i;
        }
    }
    return all;
}

}  // namespace

std::pair<std::string, std::string> ends_of(const System& system, const Link& link) {
    return {link.from_bus ? system.buses[*link.from_bus].name : system.zones[link.from].name,
            link.to_bus ? system.buses[*link.to_bus].name : system.zones[link.to].name};
}

void join_links_into_lines(const std::vector<LinkRow>& rows, System& system, Inputs& inputs) {
    auto& links = system.links;
    const std::vector<JoinedLine> lines = lines_among_links(system);
    name_lines(lines, links);
    for (const JoinedLine& line : lines) {
        refuse_unpaired_outages(line, rows, links);
        const Link& first = links[line.links.front()];
        const auto [where, figures] = figures_of_line(line, rows, links);
        if (figures.is_empty()) continue;
        const Failures failures = failures_of("the line " + first.line, "line", figures, where, inputs);
        for (const std::size_t i : line.links) links[i].failures = failures;

        const std::string start = ends_of(system, first).first;
        const std::string end = ends_of(system, first).second;
        const auto returns = [&](const Link& other) {
            return ends_of(system, other) == std::pair(end, start);
        };
        if (failures.rate > 0 && links_one_way(line, links) == line.links.size() &&
            std::ranges::any_of(links, returns)) {
            inputs.warn(where,
                        fmt::format("the line {} fails only from {} to {}. If the way back fails with it, "
                                    "give both rows the same line; a row back of 0 MW ends this warning.",
                                    first.line, start, end));
        }
    }
}

}  // namespace meritsweep
