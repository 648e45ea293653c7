#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/parameter.hpp"

namespace meritsweep {

/// A family of factors, such as `cost_scale` and `cost_scale.gas`, looked up once for many things.
class Scales {
public:
    Scales(const Parameters& parameters, const RealParameter& family)
        : common_(parameters.or_default(family)), members_(parameters.members(family)) {}

    /// The family's own factor, times that of each member that is among a thing's names.
    double of(std::initializer_list<std::string_view> names) const;
    bool may_exceed_one() const { return common_ > 1 || !members_.empty(); }

private:
    double common_;
    std::vector<std::pair<std::string, double>> members_;
};

/// The position of `name` among `known`, in any letter case. Otherwise throws ParameterError with the
/// nearest. `subject` says what those are: "owner".
std::size_t require_name(const std::string& parameter, const std::string& name, const Texts& known,
                         const std::string& subject);

/// Does that for each member of a family that is set. `known` is asked only if there is one.
void check_members(const Parameters& parameters, const ParameterSpec& family,
                   const std::function<Texts()>& known, const std::string& subject);

/// The names that "a+b" joins, as `known` spells them. A name may have a + of its own.
Texts joined_names(const std::string& parameter, const std::string& text, const Texts& known,
                   const std::string& subject);

}  // namespace meritsweep
