#include "numerics/large_fleet/fourier.hpp"

#include <unsupported/Eigen/FFT>

namespace meritsweep {
namespace {

/// It keeps the tables of sines for each size.
Eigen::FFT<double>& fourier_engine() {
    thread_local Eigen::FFT<double> engine({}, Eigen::FFT<double>::HalfSpectrum);
    return engine;
}

}  // namespace

std::vector<std::complex<double>> fourier_transform(const std::vector<double>& values) {
    std::vector<std::complex<double>> half;
    fourier_engine().fwd(half, values);
    return half;
}

std::vector<double> inverse_fourier_transform(const std::vector<std::complex<double>>& half) {
    std::vector<double> values;
    fourier_engine().inv(values, half);
    return values;
}

}  // namespace meritsweep
