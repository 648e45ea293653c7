#include "core/parameter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"

namespace meritsweep {

std::string accepted_values(const ParameterSpec& spec) {
    switch (spec.kind) {
        case ParameterKind::real:
        case ParameterKind::whole:
            return describe(spec.range, spec.kind == ParameterKind::whole);
        case ParameterKind::choice:
            return one_of(spec.choices);
        case ParameterKind::list:
            return "a list";
        case ParameterKind::text:
            break;
    }
    return "text";
}

Value parse_parameter(const ParameterSpec& spec, const std::string& name, std::string_view text) {
    text = trimmed(text);
    if (text.empty()) {
        throw ParameterError(name,
                             fmt::format("{} is empty, but it must be {}.", name, accepted_values(spec)));
    }
    if (spec.kind == ParameterKind::text || spec.kind == ParameterKind::list) return std::string(text);
    const auto unfit = [&](const std::string& hint) {
        return ParameterError(
            name, fmt::format("{} is \"{}\", but it must be {}.{}", name, text, accepted_values(spec), hint));
    };
    if (spec.kind == ParameterKind::choice) {
        if (std::ranges::count(spec.choices, text) > 0) return std::string(text);
        throw unfit(nearest(text, spec.choices) ? suggestion(text, spec.choices) : "");
    }
    const auto number = parse_number(text);
    if (!number) throw unfit("");
    const bool whole = spec.kind == ParameterKind::whole;
    const bool fractional = *number != std::trunc(*number) || std::abs(*number) > 0x1p53;
    if (!spec.range.contains(*number) || (whole && fractional)) {
        throw ParameterError(name, out_of_range(name, *number, spec.range, whole));
    }
    return *number + 0.0;  // -0 and 0 are one value
}

const ParameterSpec* find_parameter(const std::vector<ParameterSpec>& specs, std::string_view name) {
    const auto dot = name.find('.');
    for (const auto& spec : specs) {
        if (spec.name == name) return &spec;
        if (!spec.member.empty() && dot + 1 < name.size() && spec.name == name.substr(0, dot)) return &spec;
    }
    return nullptr;
}

Parameters::Parameters(const std::vector<ParameterSpec>& specs, const std::vector<Setting>& settings) {
    for (const auto& spec : specs) entries_.push_back({spec.name, spec.default_value, spec.stage});
    for (const auto& setting : settings) {
        const ParameterSpec* spec = find_parameter(specs, setting.name);
        if (spec == nullptr) continue;
        std::erase_if(entries_, [&](const Entry& entry) { return entry.name == setting.name; });
        entries_.push_back({setting.name, setting.value, spec->stage});
    }
    std::ranges::sort(entries_, {}, &Entry::name);
}

std::vector<std::string> Parameters::list(std::string_view name) const {
    return split(to_text(value(name)), ',');
}

std::vector<Setting> Parameters::members(std::string_view family) const {
    std::vector<Setting> found;
    for (const auto& entry : entries_) {
        if (entry.name.starts_with(family) && entry.name[family.size()] == '.') {
            found.push_back({entry.name.substr(family.size() + 1), entry.value});
        }
    }
    return found;
}

std::size_t Parameters::position(std::string_view name) const {
    for (std::size_t i = 0; i < entries_.size(); ++i) {
        if (entries_[i].name == name) return i;
    }
    throw std::logic_error(fmt::format("the model does not declare the parameter {}", name));
}

bool Parameters::agree_through(Stage stage, const Parameters& other) const {
    return std::ranges::equal(entries_, other.entries_, [stage](const Entry& a, const Entry& b) {
        return (a.stage > stage && b.stage > stage) || a == b;
    });
}

}  // namespace meritsweep
