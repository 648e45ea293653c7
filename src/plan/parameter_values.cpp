#include "plan/parameter_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text.hpp"

namespace meritsweep {
namespace {

constexpr double most_axis_values = 1e6;

Value checked_value(const Node& at, const std::string& name, std::string_view text,
                    const std::vector<ParameterSpec>& specs) {
    try {
        Value value;
        for (const auto& spec : specs) value = parse_parameter(spec, name, text);
        const auto cannot = [&](const ParameterSpec& spec) {
            return std::ranges::count(spec.unable, to_text(value)) > 0;
        };
        if (std::ranges::all_of(specs, cannot)) {
            at.fail(
                fmt::format("{} is {}, which none of the models that it is given to can follow. `meritsweep "
                            "describe MODEL` says what each one takes.",
                            name, to_text(value)));
        }
        return value;
    } catch (const ParameterError& error) {
        at.fail(error.what());
    }
}

/// Rounded to the digits that the ends can carry, so that steps of 0.1 give 0.7 and not 0.7000000000000001.
std::vector<std::string> range_values(const Node& node) {
    node.allow_keys({"from", "to", "step", "count"});
    const double from = node.at("from").number();
    const double to = node.at("to").number();
    const Node* step_node = node.find("step");
    if ((step_node == nullptr) == (node.find("count") == nullptr)) {
        node.fail(fmt::format("the range of {} needs either step or count.", node.key));
    }
    double step = 0;
    double count = 0;
    if (step_node != nullptr) {
        step = step_node->number();
        if (step == 0)
            step_node->fail(fmt::format("the step of {} is 0, so the range would never end.", node.key));
        if ((to - from) / step < 0) {
            step_node->fail(fmt::format("a step of {} never takes {} from {} to {}. Did you mean {}?", step,
                                        node.key, from, to, -step));
        }
        count = std::floor((to - from) / step + 1e-9) + 1;
    } else {
        count = static_cast<double>(node.at("count").whole(at_least(from == to ? 1 : 2)));
        step = count > 1 ? (to - from) / (count - 1) : 0;
    }
    if (!(count <= most_axis_values)) {
        node.fail(fmt::format("{} would have {:.3g} values, but an axis may have 1,000,000 at most.",
                              node.key, count));
    }
    const double largest = std::max({std::abs(from), std::abs(to), 1e-280});
    const int decimals = std::max(0, 13 - static_cast<int>(std::floor(std::log10(largest))));
    std::vector<std::string> values{node.at("from").text()};
    for (std::size_t i = 1; i < static_cast<std::size_t>(count); ++i) {
        values.push_back(fmt::format("{:.{}f}", from + static_cast<double>(i) * step, decimals));
    }
    return values;
}

}  // namespace

std::vector<ParameterSpec> declarations_of(const Node& entry, const std::vector<ModelSpec>& models,
                                           const Catalogue& catalogue) {
    std::vector<ParameterSpec> specs;
    for (const auto& model : models) {
        if (const auto* spec = find_parameter(model, entry.key)) specs.push_back(*spec);
    }
    if (specs.empty()) specs.push_back(catalogue.parameter(entry));
    return specs;
}

Setting read_setting(const Node& node, const std::vector<ParameterSpec>& specs) {
    if (specs.front().kind == ParameterKind::list) {
        return {node.key, checked_value(node, node.key, join(node.texts(), ","), specs)};
    }
    if (!node.children.empty()) {
        node.fail(fmt::format("{} has several values, but set: takes one. To vary it, move it under sweep:.",
                              node.key));
    }
    return {node.key, checked_value(node, node.key, node.scalar, specs)};
}

Axis read_axis(const Node& node, const std::vector<ParameterSpec>& specs) {
    if (specs.front().kind == ParameterKind::list) {
        node.fail(fmt::format(
            "{} cannot be swept. Put the whole list under set:, and every point gets all of it.", node.key));
    }
    Axis axis{node.key};
    std::set<Value> seen;
    const auto add = [&](const Node& at, const std::string& text) {
        axis.values.push_back(checked_value(at, node.key, text, specs));
        if (!seen.insert(axis.values.back()).second) {
            at.fail(fmt::format("{} has the value {} twice.", node.key, to_text(axis.values.back())));
        }
    };
    if (node.is_map()) {
        for (const auto& text : range_values(node)) add(node, text);
    } else {
        for (const auto& item : node.items()) add(item, item.text());
    }
    return axis;
}

}  // namespace meritsweep
