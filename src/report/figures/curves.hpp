#pragma once

#include <string>
#include <vector>

#include "report/figures/gather.hpp"

namespace meritsweep::figures {

/// The points of one trace, about `most` at the most. Adds to `treatment` what was averaged or left out.
std::vector<Reading> trace_readings(const LayerRows& layer, const Trace& trace, std::size_t most,
                                    std::vector<std::string>& treatment);

/// The width of the bins that the layer asks for; 0 if its values of x are few enough to stay apart.
double bin_width(const LayerRows& layer);

/// Ranks and stacks a panel's curves as `spec` asks, sets bars side by side, and drops the values that
/// a logarithmic axis cannot show.
void arrange(const PanelSpec& spec, Panel& panel, std::vector<std::string>& treatment);

}  // namespace meritsweep::figures
