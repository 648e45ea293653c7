#pragma once

#include <string>
#include <vector>

#include "clearing/clearing.hpp"

namespace meritsweep::clearing {

/// Sizes that stand for "no limit", such as 1e9 MW, would cost the solver its precision. This cuts them to a
/// multiple of all the load and output that the market has whatever the price. A dispatch that reaches none
/// of the new limits is optimal for the true ones too.
class PlaceholderCut {
public:
    PlaceholderCut(Market& market, double multiple);

    /// A unit, link or store that the dispatch uses up to a new limit; empty if there is none.
    std::string reached_by(const Dispatch& dispatch) const;

    /// Gives the units their true sizes again, and the stores their true levels.
    void restore(Dispatch& dispatch);

private:
    Market* market_;
    double limit_mw_ = 0;
    std::vector<Hourly> available_mw_;  ///< By block; empty if it was not cut.
    std::vector<double> idle_mwh_;      ///< By store: what it holds below any level that it can reach.
};

}  // namespace meritsweep::clearing
