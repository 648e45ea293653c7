#include "plan/sample_distribution.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "numerics/sampling/distribution.hpp"

namespace meritsweep {
namespace {

/// A distribution with less than this inside the parameter's range is a mistake, such as 80 for 0.8.
constexpr double least_kept_share = 1e-6;
constexpr double largest_argument = 1e15;

SampledParameter read_listed(const std::string& name, const Node& values, const Node* weights,
                             const ParameterSpec& spec) {
    SampledParameter parameter{.name = name, .distribution = "values"};
    for (const auto& item : values.items()) {
        try {
            parameter.values.push_back(parse_parameter(spec, name, item.text()));
        } catch (const ParameterError& error) {
            item.fail(error.what());
        }
    }
    if (weights == nullptr) return parameter;
    for (const auto& item : weights->items()) {
        parameter.arguments.push_back(item.number(above(0).up_to(largest_argument)));
    }
    if (parameter.arguments.size() != parameter.values.size()) {
        weights->fail(fmt::format("{} has {} but {}. Give one weight for each value.", name,
                                  counted(parameter.values.size(), "value"),
                                  counted(parameter.arguments.size(), "weight")));
    }
    return parameter;
}

std::vector<double> read_arguments(const std::string& name, const Node& shape, bool whole) {
    const bool normal = shape.key == "normal";
    const bool triangular = shape.key == "triangular";
    const char* form = normal       ? "[mean, standard deviation]"
                       : triangular ? "[low, mode, high]"
                                    : "[low, high]";
    if (!shape.is_list() || shape.children.size() != (triangular ? 3U : 2U)) {
        shape.fail(fmt::format("{} of {} must be written as {}.", shape.key, name, form));
    }
    std::vector<double> numbers;
    std::vector<std::string> texts;
    for (const auto& item : shape.children) {
        numbers.push_back(item.number());
        texts.push_back(item.text());
    }
    const auto require = [&](bool holds, const char* rule) {
        if (holds) return;
        shape.fail(fmt::format("{} of {} is [{}], but it must be {} with {}.", shape.key, name,
                               join(texts, ", "), form, rule));
    };
    require(std::ranges::all_of(numbers, [](double x) { return std::abs(x) <= largest_argument; }),
            "no number beyond 1e15");
    const double first = numbers.front();
    const double last = numbers.back();
    if (normal) {
        require(last > 0, "a standard deviation above 0");
        return numbers;
    }
    require(first < last, "low below high");
    require(std::ranges::is_sorted(numbers), "the mode from low to high");
    require(shape.key != "log_uniform" || first > 0, "low above 0");
    require(!whole || (first == std::trunc(first) && last == std::trunc(last)), "whole numbers at both ends");
    return numbers;
}

/// The nearest accepted value to an end of a range. `inward` is 1 at the low end and -1 at the high end.
double inside(double end, bool included, double inward, bool whole) {
    if (std::isinf(end)) return -inward * (whole ? largest_whole : std::numeric_limits<double>::max());
    if (whole) return inward * (included ? std::ceil(inward * end) : std::floor(inward * end) + 1);
    if (included) return end;
    return end == 0 ? inward * std::numeric_limits<double>::min() : std::nextafter(end, end + inward);
}

void read_own_limits(const Node& entry, SampledParameter& parameter) {
    const auto limit = [&](const Node& node) {
        return parameter.whole ? static_cast<double>(node.whole()) : node.number();
    };
    if (const Node* low = entry.find("min")) parameter.low = limit(*low);
    if (const Node* high = entry.find("max")) parameter.high = limit(*high);
    if (Distribution(parameter).kept_share() < least_kept_share) {
        entry.fail(fmt::format("min and max leave next to nothing of the distribution of {}. Widen them.",
                               entry.key));
    }
}

void truncate_to_range(const Node& entry, const ParameterSpec& spec, SampledParameter& parameter,
                       Inputs& inputs) {
    const Range& range = spec.range;
    const bool bounded = parameter.distribution != "normal";
    const double least = std::max(parameter.low, bounded ? parameter.arguments.front() : parameter.low);
    const double most = std::min(parameter.high, bounded ? parameter.arguments.back() : parameter.high);
    const double share_before = Distribution(parameter).kept_share();

    parameter.low = std::max(parameter.low, inside(range.low, range.low_included, 1, parameter.whole));
    parameter.high = std::min(parameter.high, inside(range.high, range.high_included, -1, parameter.whole));
    const double kept = Distribution(parameter).kept_share() / share_before;
    if (kept < least_kept_share || parameter.low > parameter.high) {
        const double example = bounded && range.contains(least) ? most
                               : bounded                        ? least
                                                                : parameter.arguments[0];
        entry.fail(fmt::format("the distribution of {} lies outside its range: {}", entry.key,
                               out_of_range(entry.key, example, range, parameter.whole)));
    }
    if (least >= range.low && most <= range.high) return;
    const double percent = 100 * (1 - kept);
    inputs.warn(
        entry.where,
        fmt::format(
            "{} must be {}, so its {} distribution is truncated to that range, which cuts off {}% of it.",
            entry.key, accepted_values(spec), parameter.distribution,
            percent < 0.01 ? "under 0.01" : fmt::format("{:.3g}", percent)));
}

/// The one key of `entry` that names a distribution.
const Node& shape_of(const Node& entry) {
    const std::vector<std::string> shapes{"uniform", "log_uniform", "normal", "triangular", "values"};
    auto keys = shapes;
    keys.insert(keys.end(), {"weights", "min", "max"});
    entry.allow_keys(keys);
    const auto is_shape = [&](const Node& child) { return std::ranges::count(shapes, child.key) > 0; };
    if (std::ranges::count_if(entry.children, is_shape) != 1) {
        entry.fail(fmt::format("{} needs exactly one of {}.", entry.key, one_of(shapes)));
    }
    const Node& shape = *std::ranges::find_if(entry.children, is_shape);
    for (const auto& child : entry.children) {
        if (&child != &shape && (child.key == "weights") != (shape.key == "values")) {
            child.fail(fmt::format("{} does not go with {}. Remove it.", child.key, shape.key));
        }
    }
    return shape;
}

}  // namespace

SampledParameter read_distribution(const Node& entry, const ParameterSpec& spec, Inputs& inputs) {
    if (entry.is_list()) {
        auto listed = read_listed(entry.key, entry, nullptr, spec);
        if (listed.values.size() == 2 && std::holds_alternative<double>(listed.values.front())) {
            inputs.warn(entry.where,
                        fmt::format("{} takes only these two values. Write {{values: [a, b]}} to say so, or "
                                    "{{uniform: [a, b]}} for the range between them.",
                                    entry.key));
        }
        return listed;
    }
    if (!entry.is_map()) {
        entry.fail(
            fmt::format("{} needs a distribution, such as {{uniform: [low, high]}} or {{values: [a, b, c]}}.",
                        entry.key));
    }
    const Node& shape = shape_of(entry);
    if (shape.key == "values") return read_listed(entry.key, shape, entry.find("weights"), spec);
    if (spec.kind != ParameterKind::real && spec.kind != ParameterKind::whole) {
        shape.fail(
            fmt::format("{} is not a number, so it cannot be {}. List its choices as {{values: [a, b]}}.",
                        entry.key, shape.key));
    }
    SampledParameter parameter{
        .name = entry.key, .distribution = shape.key, .whole = spec.kind == ParameterKind::whole};
    parameter.arguments = read_arguments(entry.key, shape, parameter.whole);
    read_own_limits(entry, parameter);
    truncate_to_range(entry, spec, parameter, inputs);
    return parameter;
}

}  // namespace meritsweep
