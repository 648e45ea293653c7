#pragma once

#include <optional>

#include "core/parameter.hpp"

namespace meritsweep {

/// A costly stage of a model, kept while the parameters of that stage and the earlier ones stay the same.
template <class T>
class Reused {
public:
    explicit Reused(Stage stage) : stage_(stage) {}

    template <class Compute>
    T& get(const Parameters& parameters, const Compute& compute) {
        if (!value_ || !computed_for_->agree_through(stage_, parameters)) {
            value_.reset();
            computed_for_ = parameters;
            value_.emplace(compute());
        }
        return *value_;
    }

private:
    Stage stage_;
    std::optional<Parameters> computed_for_;
    std::optional<T> value_;
};

}  // namespace meritsweep
