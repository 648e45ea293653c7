#include "numerics/sampling/distribution.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "numerics/normal.hpp"

namespace meritsweep {

Distribution::Distribution(SampledParameter parameter)
    : parameter_(std::move(parameter)), arguments_(parameter_.arguments) {
    const std::string& name = parameter_.distribution;
    if (name == "values") {
        arguments_.resize(parameter_.values.size(), 1.0);
        std::partial_sum(arguments_.begin(), arguments_.end(), arguments_.begin());
        return;
    }
    if (name == "uniform") {
        shape_ = Shape::uniform;
    } else if (name == "log_uniform") {
        shape_ = Shape::log_uniform;
    } else if (name == "normal") {
        shape_ = Shape::normal;
    } else if (name == "triangular") {
        shape_ = Shape::triangular;
    } else {
        throw std::logic_error("there is no distribution called " + name);
    }
    const double half_step = parameter_.whole ? 0.5 : 0;
    if (shape_ != Shape::normal) {
        parameter_.low = std::max(parameter_.low, arguments_.front());
        parameter_.high = std::min(parameter_.high, arguments_.back());
        arguments_.front() -= half_step;
        arguments_.back() += half_step;
    }
    below_low_ = untruncated_cdf(parameter_.low - half_step);
    below_high_ = std::max(below_low_, untruncated_cdf(parameter_.high + half_step));
}

double Distribution::untruncated_cdf(double x) const {
    const double a = arguments_.front();
    const double b = arguments_.back();
    if (shape_ == Shape::normal) return normal_cdf((x - a) / b);
    if (x <= a) return 0;
    if (x >= b) return 1;
    if (shape_ == Shape::uniform) return (x - a) / (b - a);
    if (shape_ == Shape::log_uniform) return (std::log(x) - std::log(a)) / (std::log(b) - std::log(a));
    const double mode = arguments_[1];
    return x < mode ? (x - a) / (b - a) * (x - a) / (mode - a) : 1 - (b - x) / (b - a) * (b - x) / (b - mode);
}

double Distribution::untruncated_quantile(double probability) const {
    const double a = arguments_.front();
    const double b = arguments_.back();
    if (shape_ == Shape::normal) return a + b * normal_quantile(std::clamp(probability, 1e-300, 1 - 0x1p-53));
    if (shape_ == Shape::uniform) return std::lerp(a, b, probability);
    if (shape_ == Shape::log_uniform) return std::exp(std::lerp(std::log(a), std::log(b), probability));
    const double below_mode = (arguments_[1] - a) / (b - a);
    return probability < below_mode ? a + (b - a) * std::sqrt(probability * below_mode)
                                    : b - (b - a) * std::sqrt((1 - probability) * (1 - below_mode));
}

Value Distribution::quantile(double probability) const {
    if (shape_ == Shape::listed) {
        const auto found =
            std::upper_bound(arguments_.begin(), arguments_.end() - 1, probability * arguments_.back());
        return parameter_.values[static_cast<std::size_t>(found - arguments_.begin())];
    }
    const double x = untruncated_quantile(std::lerp(below_low_, below_high_, probability));
    // Adding 0 turns -0 into 0.
    return std::clamp(parameter_.whole ? std::round(x) : x, parameter_.low, parameter_.high) + 0.0;
}

}  // namespace meritsweep
