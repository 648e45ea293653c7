#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/range.hpp"
#include "core/value.hpp"

namespace meritsweep {

enum class ParameterKind {
    real,
    whole,
    choice,
    text,
    list,  ///< Several texts, held joined by commas. A list cannot be swept.
};

/// How much of a model's work a change of the parameter makes it do again. The planner varies later
/// stages fastest, so points that share the costly ones travel together.
enum class Stage { system, costly, moderate, cheap };

/// The one declaration of a parameter. Validation, `describe`, the schema and the manual come from it.
struct ParameterSpec {
    std::string name;
    ParameterKind kind = ParameterKind::real;
    std::string label;  ///< For an axis: "Number of firms".
    std::string unit;
    Range range;
    std::vector<std::string> choices;
    Value default_value;
    std::string default_meaning;  ///< What an empty default stands for: "the whole load".
    std::string help;
    Stage stage = Stage::system;
    std::string member;  ///< If set, `name.X` is a parameter too, and this says what X is: "technology".
};

/// "a number above 0", "exact or edgeworth".
std::string accepted_values(const ParameterSpec& spec);

/// The value that `text` gives the parameter called `name`. Throws ParameterError.
Value parse_parameter(const ParameterSpec& spec, const std::string& name, std::string_view text);

/// The declaration of `name`, or of the family it belongs to; null if there is none.
const ParameterSpec* find_parameter(const std::vector<ParameterSpec>& specs, std::string_view name);

struct Setting {
    std::string name;
    Value value;
    bool operator==(const Setting&) const = default;
};

/// The values that one evaluation of a model sees: every parameter that it declares.
class Parameters {
public:
    struct Entry {
        std::string name;
        Value value;
        Stage stage;
        bool operator==(const Entry&) const = default;
    };

    /// The defaults, overridden by those `settings` that `specs` declare.
    Parameters(const std::vector<ParameterSpec>& specs, const std::vector<Setting>& settings);

    bool has(std::string_view name) const { return !is_empty(value(name)); }
    double number(std::string_view name) const { return std::get<double>(value(name)); }
    std::int64_t whole(std::string_view name) const { return static_cast<std::int64_t>(number(name)); }
    const std::string& text(std::string_view name) const { return std::get<std::string>(value(name)); }
    std::vector<std::string> list(std::string_view name) const;
    const Value& value(std::string_view name) const { return entries_[position(name)].value; }

    /// The members of a family that were set: {"gas", 1.2} for `cost_scale.gas: 1.2`.
    std::vector<Setting> members(std::string_view family) const;

    /// Sorted by name.
    const std::vector<Entry>& entries() const { return entries_; }
    std::size_t position(std::string_view name) const;
    void set(std::size_t position, const Value& value) { entries_[position].value = value; }

    /// Whether the two agree on every parameter of `stage` and of the stages before it.
    bool agree_through(Stage stage, const Parameters& other) const;

private:
    std::vector<Entry> entries_;
};

}  // namespace meritsweep
