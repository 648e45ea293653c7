#include "plan/check_points.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/names.hpp"

namespace meritsweep {
namespace {

constexpr std::uint64_t most_checks = 500;
constexpr std::uint64_t most_scenario_checks = 20000;

const Node& node_of(const std::string& parameter, const ModelSpec& model, const Node& keys) {
    for (const char* section : {"set", "sweep"}) {
        const Node* map = keys.find(section);
        if (map == nullptr || !map->is_map()) continue;
        for (const auto& entry : map->children) {
            const auto name = local_name(model, entry.key);
            if (follows(model, entry.key) &&
                (same_name(name, parameter) || name.starts_with(parameter + ".")))
                return entry;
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
            const ModelSpec& spec = projection.model();
            const std::string cause =
                (study.systems.size() > 1 ? fmt::format("on {}, ", projection.system().file) : "") +
                error.what();
            if (!study.sample) node_of(error.parameter(), spec, keys).fail(cause);
            const auto& sampled = study.sample->parameters;
            const auto culprit = std::ranges::find_if(sampled, [&](const SampledParameter& drawn) {
                return same_name(local_name(spec, drawn.name), error.parameter());
            });
            if (culprit == sampled.end()) node_of(error.parameter(), spec, keys).fail(cause);
            // A listed value is the user's mistake. A draw from a distribution's tail is just a failed point.
            if (culprit->values.empty() && point.back() > 0) return;
            const bool is_list = study.sample->design == SampleDesign::list;
            keys.at("sample").fail(is_list ? fmt::format("in scenario {}, {}", point.back() + 1, cause)
                                           : cause);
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
        const std::uint64_t size = grid.dimensions()[dimension].size;
        if (dimension == study.axes.size()) {
            const std::uint64_t count = std::min(
                size, study.sample->design == SampleDesign::list ? most_scenario_checks : most_checks);
            for (point[dimension] = 1; point[dimension] < count; ++point[dimension]) check(point);
            continue;
        }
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
