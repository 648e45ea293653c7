#pragma once

#include <cmath>

namespace meritsweep {

/// The mean of independent draws and its standard error, by Welford's updates.
class SampleMean {
public:
    void add(double draw) {
        const double deviation = draw - mean_;
        mean_ += deviation / ++count_;
        squares_ += deviation * (draw - mean_);
    }

    double count() const { return count_; }
    double mean() const { return mean_; }
    double standard_error() const { return count_ > 1 ? std::sqrt(squares_ / (count_ - 1) / count_) : 0; }

private:
    double count_ = 0;
    double mean_ = 0;
    double squares_ = 0;
};

}  // namespace meritsweep
