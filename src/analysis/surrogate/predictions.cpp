#include "analysis/surrogate/predictions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "results/csv.hpp"

namespace meritsweep {
namespace {

std::string header_line(const Surrogate& surrogate, const InputTable& points) {
    auto names = points.headers();
    for (const auto& output : surrogate.outputs) {
        if (const auto given = points.find(output.name)) names[*given] += "_given";
        names.push_back(output.name);
    }
    std::string line;
    for (const auto& name : names) {
        append_csv_text(line, name);
        line += ',';
    }
    line.back() = '\n';
    return line;
}

struct InputColumn {
    std::size_t place;
    std::size_t points_outside = 0;
    std::size_t first_outside = 0;
};

void append_given(std::string& csv, const InputTable& points, std::size_t row,
                  const std::vector<InputColumn>& columns) {
    for (std::size_t place = 0; place < points.headers().size(); ++place) {
        const auto cell = points.text(row, place);
        if (std::ranges::count(columns, place, &InputColumn::place) > 0) {
            append_number(csv, points.number(row, place));
        } else if (parse_number(cell)) {
            csv += cell;
        } else {
            append_csv_text(csv, cell);
        }
        csv += ',';
    }
}

}  // namespace

std::string predictions_csv(const Surrogate& surrogate, const InputTable& points, Inputs& inputs) {
    std::vector<InputColumn> columns;
    columns.reserve(surrogate.inputs.size());
    for (const auto& input : surrogate.inputs) columns.push_back({points.require(input.name)});

    std::string csv = header_line(surrogate, points);
    std::vector<double> point(columns.size());
    for (std::size_t row = 0; row < points.rows(); ++row) {
        for (std::size_t i = 0; i < columns.size(); ++i) {
            const ScaledColumn& input = surrogate.inputs[i];
            point[i] = points.number(row, columns[i].place, input.logarithmic ? above(0) : Range{});
            const bool outside = point[i] < input.low || point[i] > input.high;
            if (outside && columns[i].points_outside++ == 0) columns[i].first_outside = row;
        }
        append_given(csv, points, row, columns);
        for (const double output : predict(surrogate, point)) {
            if (!std::isfinite(output))
                points.fail(
                    row, "this point is so far outside the training range that the network gives no number.");
            append_number(csv, output);
            csv += ',';
        }
        csv.back() = '\n';
    }
    for (std::size_t i = 0; i < columns.size(); ++i) {
        const auto& [place, points_outside, first] = columns[i];
        if (points_outside == 0) continue;
        const ScaledColumn& input = surrogate.inputs[i];
        inputs.warn(points.where(first),
                    fmt::format("{} is {}, outside the training range of {:.6g} to {:.6g} ({} in all). "
                                "Predictions there are not to be trusted.",
                                input.name, points.text(first, place), input.low, input.high,
                                counted(points_outside, "such point")));
    }
    return csv;
}

}  // namespace meritsweep
