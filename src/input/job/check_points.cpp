#include "input/job/check_points.hpp"

#include <algorithm>

namespace meritsweep {
namespace {

constexpr std::uint64_t most_checks = 500;

const Node& node_of(const std::string& parameter, const Node& keys) {
    for (const char* section : {"set", "sweep"}) {
        const Node* map = keys.find(section);
        if (map == nullptr || !map->is_map()) continue;
        for (const auto& entry : map->children) {
            if (entry.key == parameter || entry.key.starts_with(parameter + ".")) return entry;
        }
    }
    return keys.at("models");
}

}  // namespace

void check_points(const Projection& projection, const Model& model, const Node& keys) {
    const Grid& grid = projection.grid();
    const Study& study = projection.study();
    Cursor cursor(projection);
    const auto check = [&](const Coordinates& point) {
        cursor.move_to(projection.evaluation_at(point));
        try {
            model.check(cursor.parameters());
        } catch (const ParameterError& error) {
            const bool sampled =
                study.sample &&
                std::ranges::count(study.sample->parameters, error.parameter(), &SampledParameter::name) > 0;
            (sampled ? keys.at("sample") : node_of(error.parameter(), keys)).fail(error.what());
        }
    };
    Coordinates point(grid.dimensions().size());
    if (projection.size() <= most_checks && !study.sample) {
        do check(point);
        while (grid.advance(point, projection.dimensions()));
        return;
    }
    check(point);
    Coordinates far_corner = point;
    for (const std::size_t dimension : projection.dimensions()) {
        if (dimension == study.axes.size()) continue;
        const std::uint64_t size = grid.dimensions()[dimension].size;
        const bool is_text = std::holds_alternative<std::string>(study.axes[dimension].values.front());
        const std::uint64_t stride = is_text ? 1 : size / most_checks + 1;
        for (point[dimension] = size - 1; point[dimension] > 0;
             point[dimension] -= std::min(stride, point[dimension]))
            check(point);
        far_corner[dimension] = size - 1;
    }
    check(far_corner);
}

}  // namespace meritsweep
