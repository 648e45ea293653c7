#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "core/range.hpp"
#include "core/text.hpp"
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
    bool members_only = false;  ///< `name` alone is no parameter.
    std::vector<std::string>
        unable;  ///< Choices that only other models follow; this one keeps to its default.

    ParameterSpec at(Stage own_stage) const;
    /// Whether a number's `default_meaning` may be written in its place, so that a sweep can include it.
    bool has_word_for_default() const { return default_meaning == "none" || default_meaning == "all"; }
};

using Texts = std::vector<std::string>;

/// A declaration that also reads its value, so that a misspelt name or a wrong type does not compile.
/// `T` is double, std::int64_t, an enum, Texts, or an optional double or string.
template <class T>
struct Parameter : ParameterSpec {
    /// A number. If it is optional, `usual` is a text that says what stands in its place.
    Parameter(const std::string& key, const std::string& title, const char* measure, Range accepted,
              const Value& usual, const std::string& meaning, const char* of_one = "")
        : ParameterSpec{.name = key,
                        .kind = std::is_integral_v<T> ? ParameterKind::whole : ParameterKind::real,
                        .label = title,
                        .unit = measure,
                        .range = accepted,
                        .help = meaning,
                        .member = of_one} {
        if constexpr (std::is_arithmetic_v<T>) {
            default_value = usual;
        } else {
            default_meaning = to_text(usual);
        }
    }

    /// A text or a list, which is empty unless it is given. `usual` says what then stands in its place.
    Parameter(const std::string& key, const std::string& title, const char* usual,
              const std::string& meaning) requires(!std::is_enum_v<T>)
        : ParameterSpec{.name = key,
                        .kind = std::is_same_v<T, Texts> ? ParameterKind::list : ParameterKind::text,
                        .label = title,
                        .default_meaning = usual,
                        .help = meaning} {}

    /// A choice. The names follow the enumerators, and the first is the default.
    Parameter(const std::string& key, const std::string& title, const Texts& names,
              const std::string& meaning) requires std::is_enum_v<T>
        : ParameterSpec{.name = key,
                        .kind = ParameterKind::choice,
                        .label = title,
                        .choices = names,
                        .default_value = names.front(),
                        .help = meaning} {}

    const std::string& name_of(T choice) const { return choices.at(static_cast<std::size_t>(choice)); }

    T read(const Value& value) const {
        if constexpr (std::is_enum_v<T>) {
            return static_cast<T>(std::ranges::find(choices, std::get<std::string>(value)) - choices.begin());
        } else if constexpr (std::is_arithmetic_v<T>) {
            return static_cast<T>(std::get<double>(value));
        } else if constexpr (std::is_same_v<T, Texts>) {
            return split(to_text(value), ',');
        } else {
            return is_empty(value) ? T() : T(std::get<typename T::value_type>(value));
        }
    }
};

using RealParameter = Parameter<double>;
using WholeParameter = Parameter<std::int64_t>;
using OptionalParameter = Parameter<std::optional<double>>;
using TextParameter = Parameter<std::optional<std::string>>;
using ListParameter = Parameter<Texts>;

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
    /// The defaults, overridden by those `settings` that `specs` declare.
    Parameters(const std::vector<ParameterSpec>& specs, const std::vector<Setting>& settings);

    template <class T>
    T operator[](const Parameter<T>& parameter) const {
        return parameter.read(values_[position(parameter.name)]);
    }

    /// For code that several models share: a parameter that this model does not declare has its default.
    template <class T>
    T or_default(const Parameter<T>& parameter) const {
        const auto found = find(parameter.name);
        return parameter.read(found ? values_[*found] : parameter.default_value);
    }

    /// The members of a family that were set: {"gas", 1.2} for `cost_scale.gas: 1.2`.
    std::vector<std::pair<std::string, double>> members(const ParameterSpec& family) const;
    bool has_members() const { return layout_->names.size() > layout_->declared; }

    /// Sorted, and `values` in the same order.
    const std::vector<std::string>& names() const { return layout_->names; }
    const std::vector<Value>& values() const { return values_; }
    std::size_t position(std::string_view name) const;
    void set(std::size_t position, const Value& value);

    Stage stage_at(std::size_t position) const { return layout_->stages[position]; }

    /// Whether the two agree on every parameter of `stage` and of the stages before it.
    bool agree_through(Stage stage, const Parameters& other) const;

private:
    struct Layout {
        std::vector<std::string> names;
        std::vector<Stage> stages;
        std::size_t declared = 0;
    };

    std::optional<std::size_t> find(std::string_view name) const;

    std::shared_ptr<const Layout> layout_;
    std::vector<Value> values_;
    /// For each stage, a number that only copies with the same values through that stage have.
    std::array<std::uint64_t, 4> stamps_{};
};

}  // namespace meritsweep
