#pragma once

#include <functional>

#include "clearing/clearing.hpp"

namespace meritsweep::clearing {

/// Sizes that stand for "no limit", such as 1e9 MW, would cost the solver its precision. So `clear` is given
/// the market with those cut to a multiple of all the load and output that it has whatever the price. A
/// dispatch that reaches none of the new limits is optimal for the true ones too; otherwise the multiple
/// grows, and past `widest` this throws EvaluationError. Leaves `market` as the last call left it, with the
/// units at their true sizes.
Dispatch cleared_in_scale(Market& market, double widest, const std::function<Dispatch(Market&)>& clear);

}  // namespace meritsweep::clearing
