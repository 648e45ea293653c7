#include "models/pool/large_risk.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "numerics/large_fleet/shared_walk.hpp"
#include "numerics/large_fleet/spectrum.hpp"
#include "numerics/random.hpp"
#include "scenario/large_fleet.hpp"

namespace meritsweep::pool {
namespace {

/// Whether more is out among the selected units than they have to spare. That is less than one unit, so a
/// short table serves, and after a few hundred units the answer is always yes. As in `OutageRisk`, the tables
/// hold what is out, and not what is left.
class SelectionPath {
public:
    /// Pr[more than i steps are out] at `levels_ + i`, after as many ones for the levels below 0.
    using State = AlignedValues;

    SelectionPath(const std::vector<Unit>& units, double step_mw, std::vector<double>& risk_by_hour)
        : step_mw_(step_mw), kinds_({.mw = step_mw}), fixed_(units.size()), risk_by_hour_(risk_by_hour) {}

    void add(const MeritOrder& order, const CurveClearings& curve) {
        Selections own;
        for (std::size_t i = 0; i < curve.hours.size(); ++i) {
            const Clearing& clearing = curve.clearings[i];
            if (clearing.quantity_mw <= tie_tolerance_mw) continue;
            const auto spare = static_cast<std::size_t>((clearing.spare_mw + tie_tolerance_mw) / step_mw_);
            own.asked.push_back({clearing.selected, spare, curve.hours[i]});
            levels_ = std::max(levels_, (spare / levels_per_block + 1) * levels_per_block);
        }
        if (own.asked.empty()) return;
        std::ranges::sort(own.asked, std::greater(), &Asked::selected);
        for (std::size_t i = 0; i < own.asked.front().selected; ++i)
            own.units.push_back(kind_of(order.offers[i]));
        curves_.push_back(std::move(own));
    }

    void run() {
        State start(2 * levels_);
        std::fill_n(start.begin(), levels_, 1.0);
        const std::size_t most_held = std::clamp<std::size_t>(2'000'000 / levels_, 2, 32);
        SharedWalk(*this, curves_.size(), most_held).run(start);
    }

    std::uint64_t key(std::size_t curve, std::size_t step) const {
        return mixed_bits(curves_[curve].units[step]);
    }

    void advance(State& state, std::size_t curve, std::size_t step) const {
        Taps taps = kinds_.all()[curves_[curve].units[step]];
        for (Tap& tap : taps) tap.shift = std::min(tap.shift, levels_);
        convolve_levels(std::span(state).subspan(levels_), nullptr, taps);
    }

    bool visit(const State& state, std::size_t curve, std::size_t step) {
        const bool is_sure = state.back() > 1 - 1e-11;
        auto& asked = curves_[curve].asked;
        for (; !asked.empty() && (is_sure || asked.back().selected == step + 1); asked.pop_back())
            risk_by_hour_[asked.back().hour] =
                is_sure ? 1 : std::min(state[levels_ + asked.back().spare], 1.0);
        return !asked.empty();
    }

private:
    struct Asked {
        std::size_t selected = 0;
        std::size_t spare = 0;  ///< In steps.
        std::size_t hour = 0;
    };

    struct Selections {
        std::vector<Kind> units;
        std::vector<Asked> asked;  ///< Those still open, the most selected first.
    };

    Kind kind_of(const Offer& offer) {
        auto& [capacity_mw, kind] = fixed_[offer.index];
        if (capacity_mw == offer.unit->capacity_mw) return kind;
        capacity_mw = offer.unit->capacity_mw;
        std::vector<CapacityState> outages = offer.unit->states();
        for (CapacityState& state : outages) state.capacity_mw = capacity_mw - state.capacity_mw;
        std::ranges::reverse(outages);
        return kind = kinds_.kind_of(outages);
    }

    double step_mw_;
    UnitKinds kinds_;
    std::vector<std::pair<double, Kind>> fixed_;  ///< Each unit's kind at its latest capacity.
    std::vector<Selections> curves_;
    std::size_t levels_ = levels_per_block;
    std::vector<double>& risk_by_hour_;
};

/// By hour.
struct HourlyRisks {
    std::vector<double> of_selected;
    std::vector<Unmet> of_all;
};

HourlyRisks hourly_risks(const std::vector<Unit>& units, HourRange hours, const std::vector<Period>& periods,
                         const std::vector<CapacityStep>& steps, const std::vector<CurveClearings>& curves) {
    HourlyRisks risks{std::vector<double>(hours.size())};
    std::vector<double> quantities_mw(hours.size());
    std::map<double, SelectionPath> paths;
    MeritOrders orders(units, 0);
    for (const CurveClearings& curve : curves) {
        const double step_mw = steps[curve.period].mw;
        paths.try_emplace(step_mw, units, step_mw, risks.of_selected)
            .first->second.add(orders.in(hours.begin + curve.hours.front()), curve);
        for (std::size_t i = 0; i < curve.hours.size(); ++i)
            quantities_mw[curve.hours[i]] = curve.clearings[i].quantity_mw;
    }
    for (auto& [step_mw, path] : paths) path.run();
    const LargeFleet fleet(units, hours.begin, periods, steps);
    risks.of_all = std::move(fleet.unmet(std::array{LoadSeries(quantities_mw)}).front());
    return risks;
}

}  // namespace

void set_large_risks(const std::vector<Unit>& units, HourRange hours, const std::vector<Period>& periods,
                     const std::vector<CapacityStep>& steps, const std::vector<CurveClearings>& curves) {
    const HourlyRisks risks = hourly_risks(units, hours, periods, steps, curves);
    std::optional<HourlyRisks> coarser;
    if (!std::ranges::all_of(steps, &CapacityStep::exact)) {
        std::vector<CapacityStep> others(steps.size());
        std::ranges::transform(steps, others.begin(), &CapacityStep::coarser);
        coarser = hourly_risks(units, hours, periods, others, curves);
    }
    for (const CurveClearings& curve : curves) {
        PeriodTotals& totals = *curve.totals;
        for (const std::size_t hour : curve.hours) {
            totals.lole_selected.value += risks.of_selected[hour];
            totals.lole_all.value += risks.of_all[hour].probability;
            if (!coarser) continue;
            totals.selected_error.add(risks.of_selected[hour], coarser->of_selected[hour]);
            totals.all_error.add(risks.of_all[hour].probability, coarser->of_all[hour].probability);
        }
    }
}

}  // namespace meritsweep::pool
