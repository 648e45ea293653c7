#include "report/page/headlines.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "report/page/html.hpp"

namespace meritsweep::page {

Headlines::Headlines(const Study& study) {
    const auto columns = summary_layout(study).columns;
    for (std::size_t position = swept_parameters(study).size() + 1; position < columns.size(); ++position) {
        const bool leading = std::ranges::any_of(study.models, [&](const ModelSpec& model) {
            return std::ranges::count(model.leading, columns[position].name) > 0;
        });
        spreads_.push_back({columns[position], position, leading});
    }
    std::stable_partition(spreads_.begin(), spreads_.end(),
                          [](const Spread& spread) { return spread.leading; });
}

void Headlines::add(const Row& row) {
    ++rows_;
    for (auto& spread : spreads_) {
        const double value = row.number(spread.position);
        if (std::isnan(value)) continue;
        ++spread.count;
        spread.sum += value;
        spread.least = std::min(spread.least, value);
        spread.greatest = std::max(spread.greatest, value);
    }
}

std::string Headlines::row_html(const Spread& spread) const {
    std::string name = text_element(spread.leading ? "strong" : "span", spread.column.label);
    if (spread.count < rows_)
        name += " " + text_element("small", "(at " + counted(spread.count, "point") + ")");
    std::string cells = element("td", name) + number_cell(spread.least);
    if (rows_ > 1)
        cells += number_cell(spread.sum / static_cast<double>(spread.count)) + number_cell(spread.greatest);
    return cells + text_element("td", spread.column.unit) +
           element("td", text_element("code", spread.column.name));
}

std::string Headlines::html() const {
    std::vector<std::string> rows;
    std::vector<std::string> empty;
    for (const auto& spread : spreads_)
        spread.count > 0 ? rows.push_back(row_html(spread)) : empty.push_back(spread.column.name);
    if (rows.empty()) return element("p", "No point has a result.");
    std::string header = element("th", "Result");
    for (const auto& name : split(rows_ > 1 ? "Least Mean Greatest" : "Value", ' '))
        header += element("th", name, "number");
    return (rows_ > 1 ? text_element("p", "Over " + counted(rows_, "point") + ", each with the same weight.",
                                     "faint")
                      : "") +
           table(header + header_cells({"Unit", "Column"}), rows) +
           (empty.empty() ? ""
                          : text_element("p", "Empty at every point: " + join(empty, ", ") + ".", "faint"));
}

}  // namespace meritsweep::page
