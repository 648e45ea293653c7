#pragma once

#include <array>
#include <functional>
#include <map>
#include <vector>

#include "models/oligopoly/bands.hpp"
#include "models/oligopoly/bidding.hpp"
#include "models/oligopoly/hour_pairs.hpp"
#include "models/oligopoly/tails.hpp"

namespace meritsweep::oligopoly {

/// The bivariate Edgeworth expansion for a large fleet, whose merit order may change from hour to hour.
///
/// It sums over the nodes of `Bands` in place of all units, and only over the lags and tails that can matter.
/// The lags are taken in spans, and each span in ever narrower bands until its sum settles. The covariances
/// of the nodes depend on no price, so they are kept for other prices as far as memory allows; what is kept
/// never changes a result. The market must outlive the object.
class BandedCovariances {
public:
    /// With `survival`, which is that of the hours and must outlive the object too, it expands the normal
    /// scores of those probabilities; see `Margins`. Without, it is the thesis's expansion.
    BandedCovariances(const Market& market, HourRange hours, const PaddedMatrix* survival = nullptr);

    /// Adds what the covariances between hours bring to `variances`, which must hold the hours' own share.
    /// False if some sum did not settle.
    bool add(const HourlyCurves& curves, ByBidding<double>& variances);

private:
    /// One sum over pairs of hours.
    struct Pass {
        std::size_t first_lag;
        std::size_t end_lag;
        std::size_t level;
        Reach reach;
        bool is_hourly;  ///< Each hour has its own prices. Otherwise the hours of a run are pooled.

        using Key = std::array<std::size_t, 5>;
        Key key() const { return {first_lag, level, reach.below, reach.above, is_hourly ? 1U : 0U}; }
    };

    /// The weighted covariances of some nodes of two runs, or of two hours.
    struct Block {
        std::size_t first;
        std::size_t second;
        EventRange rows;
        EventRange columns;
    };

    struct KeptBlock {
        Block block;
        std::vector<float> values;
    };

    /// An hour's events at some nodes.
    struct HourNodes {
        EventRange nodes;
        Exceedances events;
    };

    /// For each run or hour, its price steps at the nodes.
    using NodeSteps = std::vector<ByBidding<std::vector<double>>>;
    using BlockVisitor = std::function<void(const Block&, const PaddedMatrix&)>;

    Reach reach_for(const HourlyCurves& curves, const ByBidding<double>& own) const;
    EventRange events_of(const StackRun& run, Reach reach) const;
    const std::vector<Bands>& bands(std::size_t level);
    HourNodes at_nodes(std::size_t run, std::size_t hour, std::size_t level, Reach reach);
    NodeSteps node_steps(const HourlyCurves& curves, std::size_t level);
    ByBidding<double> sum_of(const Pass& pass, const NodeSteps& steps);
    void add_remainder(std::size_t lag, Reach reach, const HourlyCurves& curves, ByBidding<double>& sums);
    void compute(const Pass& pass, const BlockVisitor& visit);

    const Market* market_;
    HourRange hours_;
    const PaddedMatrix* survival_;
    std::vector<double> weights_;
    Persistence persistence_;
    std::vector<UnitOutages> outages_;
    std::vector<StackRun> runs_;
    std::vector<Tails> tails_;
    std::map<std::size_t, std::vector<Bands>> bands_;
    std::map<Pass::Key, std::vector<KeptBlock>> kept_;
    std::size_t spare_bytes_;
};

}  // namespace meritsweep::oligopoly
