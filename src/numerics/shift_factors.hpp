#pragma once

#include <cstddef>
#include <vector>

namespace meritsweep {

/// An edge of a DC power flow: its flow is the difference of its ends' angles over its reactance.
struct Branch {
    std::size_t from = 0;
    std::size_t to = 0;
    double reactance = 1;
};

/// By branch and node: the flow for each MW put in at the node and taken out at node 0 (the PTDF matrix).
/// The nodes must be connected, and the reactances above 0. A factor that is rounding noise is 0.
std::vector<std::vector<double>> shift_factors(std::size_t nodes, const std::vector<Branch>& branches);

}  // namespace meritsweep
