#include "core/parameter.hpp"

#include <fmt/format.h>

#include <atomic>
#include <map>

#include "core/error.hpp"
#include "core/names.hpp"

namespace meritsweep {

namespace {

std::uint64_t new_stamp() {
    static std::atomic<std::uint64_t> last;
    return ++last;
}

}  // namespace

ParameterSpec ParameterSpec::at(Stage own_stage) const {
    ParameterSpec spec = *this;
    spec.stage = own_stage;
    return spec;
}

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
    if (spec.members_only && (name == spec.name || name.ends_with("." + spec.name))) {
        throw ParameterError(
            name, fmt::format("{0} must say which {1} it is for: write {0}.NAME.", name, spec.member));
    }
    if (text.empty()) {
        throw ParameterError(
            name, fmt::format("{} is empty, but it must be {}.{}", name, accepted_values(spec),
                              spec.help.ends_with("or none.") ? " For no change, write none." : ""));
    }
    if (spec.kind == ParameterKind::text || spec.kind == ParameterKind::list) return std::string(text);
    const auto unfit = [&](const std::string& hint) {
        return ParameterError(
            name, fmt::format("{} is \"{}\", but it must be {}.{}", name, text, accepted_values(spec), hint));
    };
    if (spec.kind == ParameterKind::choice) {
        if (const auto choice = find_name(spec.choices, text)) return spec.choices[*choice];
        throw unfit(nearest(text, spec.choices) ? suggestion(text, spec.choices) : "");
    }
    const auto number = parse_number(text);
    if (!number && spec.has_word_for_default() && same_name(text, spec.default_meaning)) return {};
    if (!number) throw unfit("");
    const bool whole = spec.kind == ParameterKind::whole;
    if (!spec.range.contains(*number) || (whole && !is_exactly_whole(*number))) {
        throw ParameterError(name, out_of_range(name, *number, spec.range, whole));
    }
    return *number + 0.0;  // -0 and 0 are one value
}

const ParameterSpec* find_parameter(const std::vector<ParameterSpec>& specs, std::string_view name) {
    for (const auto& spec : specs) {
        const std::size_t size = spec.name.size();
        if (spec.name == name) return &spec;
        if (!spec.member.empty() && name.size() > size + 1 && name[size] == '.' &&
            name.starts_with(spec.name))
            return &spec;
    }
    return nullptr;
}

Parameters::Parameters(const std::vector<ParameterSpec>& specs, const std::vector<Setting>& settings) {
    std::map<std::string, std::pair<Stage, Value>> entries;
    for (const auto& spec : specs) entries[spec.name] = {spec.stage, spec.default_value};
    for (const auto& setting : settings) {
        if (const auto* spec = find_parameter(specs, setting.name))
            entries[setting.name] = {spec->stage, setting.value};
    }
    Layout layout{.declared = specs.size()};
    for (const auto& [name, entry] : entries) {
        layout.names.push_back(name);
        layout.stages.push_back(entry.first);
        values_.push_back(entry.second);
    }
    layout_ = std::make_shared<const Layout>(std::move(layout));
    stamps_.fill(new_stamp());
}

void Parameters::set(std::size_t position, const Value& value) {
    values_[position] = value;
    std::fill(stamps_.begin() + static_cast<int>(layout_->stages[position]), stamps_.end(), new_stamp());
}

std::vector<std::pair<std::string, double>> Parameters::members(const ParameterSpec& family) const {
    std::vector<std::pair<std::string, double>> found;
    if (!has_members()) return found;
    auto name = std::ranges::upper_bound(names(), family.name);
    for (; name != names().end() && name->starts_with(family.name) && (*name)[family.name.size()] == '.';
         ++name) {
        found.emplace_back(name->substr(family.name.size() + 1),
                           std::get<double>(values_[static_cast<std::size_t>(name - names().begin())]));
    }
    return found;
}

std::optional<std::size_t> Parameters::find(std::string_view name) const {
    const auto found = std::ranges::find(names(), name);
    if (found == names().end()) return std::nullopt;
    return found - names().begin();
}

std::size_t Parameters::position(std::string_view name) const {
    if (const auto found = find(name)) return *found;
    throw std::logic_error(fmt::format("the model does not declare the parameter {}", name));
}

bool Parameters::agree_through(Stage stage, const Parameters& other) const {
    if (stamps_[static_cast<std::size_t>(stage)] == other.stamps_[static_cast<std::size_t>(stage)])
        return true;
    if (layout_ != other.layout_ && names() != other.names()) return false;
    for (std::size_t i = 0; i < values_.size(); ++i) {
        if (layout_->stages[i] <= stage && values_[i] != other.values_[i]) return false;
    }
    return true;
}

}  // namespace meritsweep
