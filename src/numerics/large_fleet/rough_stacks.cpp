#include "numerics/large_fleet/rough_stacks.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/large_fleet/shared_walk.hpp"
#include "numerics/large_fleet/smoothness.hpp"
#include "numerics/random.hpp"

namespace meritsweep {
namespace {

/// An order's steps add the units of `always`, and then the offers.
class RoughPath {
public:
    /// The layer before it with some more must-run output. That output cannot be taken out of a table again,
    /// so each layer holds three quarters of what is left, the dearest first, and only the last few are ever
    /// made anew.
    struct Layer {
        UnmetTable table;
        std::vector<Kind> must_run;
    };

    struct State {
        UnmetTable settled;  ///< Without the must-run output of the offers that are still to come.
        Spectrum spectrum;   ///< Of the same units.
        std::vector<Layer> layers;
        bool is_smooth = false;
        int steps_to_trial = 0;
    };

    RoughPath(StackBands& bands, SmoothStacks& smooth) : bands_(bands), smooth_(smooth) {}

    std::uint64_t key(std::size_t order, std::size_t step) const {
        const StackOrder& units = orders_[order];
        std::uint64_t sum = mixed_bits(kind_at(units, step));
        const auto must_run_key = [](Kind kind) { return mixed_bits(Random::step + kind); };
        for (std::size_t i = 0; step == 0 && i < units.must_run.size(); ++i)
            sum += must_run_key(units.must_run[i].kind);
        const Kind replaced = replaced_at(units, step);
        return replaced == UnitKinds::nothing ? sum : sum - must_run_key(replaced);
    }

    void advance(State& state, std::size_t order, std::size_t step) {
        const Kind kind = kind_at(orders_[order], step);
        drop_layers(state, replaced_at(orders_[order], step));
        if (kind == UnitKinds::nothing) return;
        state.settled.add(kind, bands_);
        for (Layer& layer : state.layers) layer.table.add(kind, bands_);
        multiply(state.spectrum, smooth_.spectrum_of(kind));
        if (state.is_smooth || --state.steps_to_trial > 0) return;
        state.steps_to_trial = 4;
        state.is_smooth = is_smooth(state.settled, state.spectrum, smooth_);
    }

    bool visit(State& state, std::size_t order, std::size_t step) {
        if (step + 1 < orders_[order].always.size()) return true;
        const std::size_t stack = step + 1 - orders_[order].always.size();
        const StackChances& chances = bands_.of(order);
        if (chances.rows.empty()) return false;
        if (state.is_smooth) {
            smooth_.fill(order, stack, state.spectrum, state.settled.extent());
            return false;
        }
        if (const StackChances::Row row = chances.row(stack); row.first < row.end) {
            const UnmetTable& table = whole_stack(state, orders_[order], stack);
            const auto levels = bands_.levels(order).subspan(row.first, row.end - row.first);
            probabilities_.resize(levels.size());
            unmet_.resize(levels.size());
            for (std::size_t i = 0; i < levels.size(); ++i) {
                const double below = table.at(levels[i]);
                const double above = table.at(levels[i] + 1);
                probabilities_[i] = above - below;
                unmet_[i] = (above + below) / 2;
            }
            bands_.record(order, stack, row.first, probabilities_, unmet_);
        }
        return stack + 1 < chances.end_stack();
    }

private:
    static Kind kind_at(const StackOrder& units, std::size_t step) {
        return step < units.always.size() ? units.always[step] : units.offers[step - units.always.size()];
    }

    static Kind replaced_at(const StackOrder& units, std::size_t step) {
        if (units.must_run.empty() || step < units.always.size()) return UnitKinds::nothing;
        const std::size_t offer = step - units.always.size();
        const auto part = std::ranges::lower_bound(units.must_run, offer, {}, &StackOrder::MustRun::offer);
        return part != units.must_run.end() && part->offer == offer ? part->kind : UnitKinds::nothing;
    }

    static void drop_layers(State& state, Kind replaced) {
        for (std::size_t i = state.layers.size(); replaced != UnitKinds::nothing && i-- > 0;) {
            if (std::ranges::count(state.layers[i].must_run, replaced) > 0) return state.layers.resize(i);
        }
    }

    const UnmetTable& whole_stack(State& state, const StackOrder& units, std::size_t stack) const {
        std::vector<Kind> missing;
        for (const auto& part : units.must_run) {
            if (part.offer >= stack) missing.push_back(part.kind);
        }
        for (const Layer& layer : state.layers) {
            for (const Kind kind : layer.must_run)
                missing.erase(std::find(missing.rbegin(), missing.rend(), kind).base() - 1);
        }
        while (!missing.empty()) {
            const auto dearer = missing.begin() + static_cast<std::ptrdiff_t>(missing.size() / 4);
            Layer layer{state.layers.empty() ? state.settled : state.layers.back().table,
                        {dearer, missing.end()}};
            missing.erase(dearer, missing.end());
            for (const Kind kind : layer.must_run) layer.table.add(kind, bands_);
            state.layers.push_back(std::move(layer));
        }
        return state.layers.empty() ? state.settled : state.layers.back().table;
    }

    StackBands& bands_;
    SmoothStacks& smooth_;
    const std::vector<StackOrder>& orders_ = bands_.problem().orders;
    std::vector<double> probabilities_;
    std::vector<double> unmet_;
};

}  // namespace

void fill_rough_stacks(StackBands& bands, SmoothStacks& smooth) {
    constexpr double most_bytes = 3e7;
    std::size_t must_run = 0;
    for (const StackOrder& order : bands.problem().orders)
        must_run = std::max(must_run, order.must_run.size());
    // A table's memory is up to one and a half times its width.
    const double bytes = 1.5 * sizeof(double) * (std::min(bands.widest(), bands.highest_level()) + 1) *
                         (1 + std::log2(1 + must_run) / 2);
    RoughPath path(bands, smooth);
    SharedWalk(path, bands.problem().orders.size(),
               static_cast<std::size_t>(std::clamp(most_bytes / bytes, 1.0, 32.0)))
        .run({.spectrum = smooth.empty()});
}

}  // namespace meritsweep
