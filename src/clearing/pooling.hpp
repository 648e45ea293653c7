#pragma once

#include <vector>

#include "clearing/clearing.hpp"

namespace meritsweep::clearing {

/// A market as the solver sees it. Rows that behave alike are one, and all stand in an order of their own, so
/// that the solver's choice among equally cheap dispatches depends on neither the order of the files' rows
/// nor how they are split. The market must outlive the object.
class PooledMarket {
public:
    explicit PooledMarket(const Market& market);

    Market& market() { return pooled_; }

    /// The dispatch of the files' own rows. Each takes its part of a pool by capacity.
    Dispatch by_row(Dispatch dispatch) const;

private:
    using Members = std::vector<std::size_t>;

    const Market* rows_;
    Market pooled_;
    std::vector<Members> blocks_;
    std::vector<Members> stores_;
    std::vector<Members> links_;
};

}  // namespace meritsweep::clearing
