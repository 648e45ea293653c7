#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameter.hpp"
#include "system/system.hpp"

namespace meritsweep {

/// What is known before a sweep starts, of one model on one system.
struct Circumstances {
    const System& system;
    std::string member;  ///< The X of `NAME.X`, if the parameter in question has one.
    Texts tables;        ///< Those that the job writes.

    /// The values that the job gives a parameter, or else its default. An empty value is drawn, unless it is
    /// the default.
    std::function<std::vector<Value>(const ParameterSpec&)> values;
    std::function<bool(const ParameterSpec&)> is_set;  ///< To anything but its default, at some point.
    bool reads_outage_rates = false;
    bool stores_need_transmission = false;

    bool may_be(const ParameterSpec& choice, std::string_view name) const;
    bool may_be_above_zero(const ParameterSpec& number) const;
};

/// What some parameters need in order to change anything.
struct Prerequisite {
    Texts parameters;

    /// What is missing at every point, to follow "because"; empty if nothing is.
    std::function<std::string(const Circumstances&)> lack;
};

/// That `other` is set, or may take this value.
Prerequisite needs(Texts parameters, const ParameterSpec& other);
Prerequisite needs(Texts parameters, const ParameterSpec& other, const std::string& value);

/// That `is_met`; otherwise for this reason.
Prerequisite needs(Texts parameters, std::function<bool(const Circumstances&)> is_met, std::string reason);

/// Of the parameters that change the market.
const std::vector<Prerequisite>& market_prerequisites();

}  // namespace meritsweep
