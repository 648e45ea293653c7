#include "report/page/headlines.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "core/text.hpp"
#include "report/page/html.hpp"

namespace meritsweep::page {

std::string headlines_html(const Study& study, const StudyOutcome& outcome) {
    const auto& columns = outcome.tables.front().layout.columns;
    const std::uint64_t points = outcome.finished_points;
    std::vector<std::string> leading;
    std::vector<std::string> others;
    std::vector<std::string> empty;
    for (std::size_t position = swept_parameters(study).size() + 1; position < columns.size(); ++position) {
        const Column& column = columns[position];
        const RunningMoments& values = outcome.headlines[position];
        if (values.count == 0) {
            empty.push_back(column.name);
            continue;
        }
        const bool leads = std::ranges::any_of(study.models, [&](const ModelSpec& model) {
            return std::ranges::count(model.leading, column.name) > 0;
        });
        std::string name = text_element(leads ? "strong" : "span", column.label);
        if (values.count < points)
            name += " " + text_element("small", "(at " + counted(values.count, "point") + ")");
        std::string cells = element("td", name) + number_cell(values.least);
        if (points > 1) cells += number_cell(values.mean) + number_cell(values.most);
        (leads ? leading : others)
            .push_back(cells + text_element("td", column.unit) +
                       element("td", text_element("code", column.name)));
    }
    if (leading.empty() && others.empty()) return element("p", "No point has a result.");

    std::string header = element("th", "Result");
    for (const auto& name : split(points > 1 ? "Least Mean Greatest" : "Value", ' '))
        header += element("th", name, "number");
    return (points > 1
                ? text_element("p", "Over " + counted(points, "point") + ", each with the same weight.",
                               "faint")
                : "") +
           table(header + header_cells({"Unit", "Column"}), joined({leading, others})) +
           (empty.empty() ? ""
                          : text_element("p", "Empty at every point: " + join(empty, ", ") + ".", "faint"));
}

}  // namespace meritsweep::page
