#pragma once

namespace meritsweep {

/// Pr[X <= x and Y <= y] for standard normals, to about 1e-16 (Owen 1956).
double both_normals_below(double x, double y, double correlation);

}  // namespace meritsweep
