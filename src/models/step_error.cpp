#include "models/step_error.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/text.hpp"

namespace meritsweep {

double StepError::estimate() const {
    constexpr double rounding = 1e-10;
    if (2 * differences_ > sizes_) return 1;
    const double share = sizes_ > 0 ? 2 * differences_ / sizes_ : 0;
    return std::pow(10, std::ceil(std::log10(std::max(share, rounding))));
}

std::string step_note(const std::string& model, double step_mw,
                      const std::vector<std::pair<std::string, StepError>>& errors) {
    std::vector<std::string> parts;
    bool is_large = false;
    for (const auto& [name, error] : errors) {
        parts.push_back(fmt::format("{:g} of {}", error.estimate(), name));
        is_large = is_large || error.estimate() > 0.01;
    }
    return fmt::format(
        "{}{} holds capacities in steps of {:.6g} MW, and splits those in between so as to keep their means. "
        "The estimated error is at most {}.",
        is_large ? "Warning: " : "", model, step_mw, join(parts, ", "));
}

}  // namespace meritsweep
