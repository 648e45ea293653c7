#pragma once

#include <cmath>
#include <string>
#include <utility>
#include <vector>

namespace meritsweep {

/// How far a result may be off because capacities are split between steps. It compares each hour with the
/// same on `CapacityStep::coarser`, and lets no hour's difference cancel another's.
class StepError {
public:
    void add(double value, double coarser) {
        sizes_ += std::abs(value);
        differences_ += std::abs(coarser - value);
    }
    void add(const StepError& other) {
        sizes_ += other.sizes_;
        differences_ += other.differences_;
    }

    /// As a share of the result: twice the differences, rounded up to a power of ten, and at most 1.
    double estimate() const;

private:
    double sizes_ = 0;
    double differences_ = 0;
};

/// The note of a model whose step is not exact, with the error of each named result.
std::string step_note(const std::string& model, double step_mw,
                      const std::vector<std::pair<std::string, StepError>>& errors);

}  // namespace meritsweep
