#pragma once

#include <complex>
#include <vector>

namespace meritsweep {

/// The sums of values[k] × exp(-2πi j k / n) for j from 0 to n / 2, where n is a power of two.
std::vector<std::complex<double>> fourier_transform(const std::vector<double>& values);

/// The n values that have this transform.
std::vector<double> inverse_fourier_transform(const std::vector<std::complex<double>>& half);

}  // namespace meritsweep
