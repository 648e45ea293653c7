#include "plan/missed_values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "numerics/sampling/design.hpp"

namespace meritsweep {
namespace {

/// A longer range, such as one of seeds, stands for a continuum: nobody expects each of its numbers.
constexpr double most_expected_whole_numbers = 100;
/// Keeps the search to about a second.
constexpr std::uint64_t most_searched_draws = 5'000'000;
constexpr std::size_t most_named_values = 20;

std::vector<Value> expected_values(const SampledParameter& parameter) {
    if (!parameter.whole) return parameter.values;
    const bool bounded = parameter.distribution != "normal";
    const double low = bounded ? std::max(parameter.low, parameter.arguments.front()) : parameter.low;
    const double high = bounded ? std::min(parameter.high, parameter.arguments.back()) : parameter.high;
    std::vector<Value> values;
    if (high - low >= most_expected_whole_numbers) return values;
    for (int step = 0; step <= static_cast<int>(high - low); ++step) values.emplace_back(low + step);
    return values;
}

std::string named_in_order(const std::vector<Value>& expected, std::set<Value> missed) {
    std::vector<std::string> texts;
    for (const Value& value : expected) {
        if (texts.size() < most_named_values && missed.erase(value) > 0) texts.push_back(to_text(value));
    }
    if (!missed.empty()) texts.push_back(counted(missed.size(), "other"));
    return one_of(texts);
}

const char* way_to_reach(const Sample& sample, const SampledParameter& parameter) {
    if (sample.design == SampleDesign::morris && parameter.whole)
        return "Morris's design keeps to its levels: raise levels, or list the values as {values: [...]}.";
    return "Raise count, or move the parameter under sweep.";
}

}  // namespace

void warn_of_missed_values(const Sample& sample, const Node& parameters, Inputs& inputs) {
    std::vector<std::set<Value>> missed;
    std::size_t left = 0;
    for (const auto& parameter : sample.parameters) {
        const auto expected = expected_values(parameter);
        left += missed.emplace_back(expected.begin(), expected.end()).size();
    }
    if (left == 0) return;
    const auto design = make_design(sample);
    const std::uint64_t searched = std::min(design->size(), most_searched_draws / missed.size());
    for (std::uint64_t index = 0; index < searched && left > 0; ++index) {
        const auto point = design->point(index);
        for (std::size_t i = 0; i < missed.size(); ++i) left -= missed[i].erase(point[i]);
    }
    for (std::size_t i = 0; i < missed.size(); ++i) {
        if (missed[i].empty()) continue;
        const SampledParameter& parameter = sample.parameters[i];
        inputs.warn(parameters.at(parameter.name).where,
                    fmt::format("{} is never {} in this sample's {}{}, so its results say nothing of {}. {}",
                                parameter.name, named_in_order(expected_values(parameter), missed[i]),
                                searched < design->size() ? "first " : "", counted(searched, "point"),
                                missed[i].size() == 1 ? "that value" : "those values",
                                way_to_reach(sample, parameter)));
    }
}

}  // namespace meritsweep
