#pragma once

namespace meritsweep {

/// The standard normal distribution. Both tails keep their relative accuracy.
double normal_pdf(double z);
double normal_cdf(double z);
double normal_quantile(double probability);

}  // namespace meritsweep
