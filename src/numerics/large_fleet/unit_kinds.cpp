#include "numerics/large_fleet/unit_kinds.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "numerics/random.hpp"

namespace meritsweep {
namespace {

void append_tap(Taps& taps, std::size_t shift, double probability, double falls_per_h) {
    if (probability == 0) return;
    auto place = std::ranges::lower_bound(taps, shift, {}, &Tap::shift);
    if (place == taps.end() || place->shift != shift) place = taps.insert(place, {shift});
    place->weight += probability;
    place->mixed_weight += falls_per_h;
}

std::uint64_t hash_of(const Taps& taps) {
    std::uint64_t hash = 0;
    for (const Tap& tap : taps)
        hash = mixed_bits(hash + tap.shift * Random::step + std::bit_cast<std::uint64_t>(tap.weight));
    return hash;
}

}  // namespace

UnitKinds::UnitKinds(const CapacityStep& step) : step_(step), taps_{{{0, 1, 0}}} {
    by_hash_.reserve(1024);
    by_hash_.emplace(hash_of(taps_.front()), nothing);
}

Kind UnitKinds::kind_of(std::span<const CapacityState> states, double redraws_per_h) {
    next_.clear();
    double below = 0;
    for (const auto& [capacity_mw, probability] : states) {
        const double steps = capacity_mw > step_.highest_mw ? std::ceil(step_.highest_mw / step_.mw) + 1
                                                            : steps_in(capacity_mw, step_.mw);
        const auto lower = static_cast<std::size_t>(steps);
        const double fraction = steps - static_cast<double>(lower);
        const double falls_per_h = redraws_per_h * probability * (1 - probability - 2 * below);
        append_tap(next_, lower, probability * (1 - fraction), falls_per_h * (1 - fraction));
        append_tap(next_, lower + 1, probability * fraction, falls_per_h * fraction);
        below += probability;
    }
    if (next_.size() == 1) next_.front() = {next_.front().shift, 1, 0};
    for (std::uint64_t hash = hash_of(next_);; ++hash) {
        const auto [entry, is_new] = by_hash_.try_emplace(hash, static_cast<Kind>(taps_.size()));
        if (is_new) taps_.push_back(next_);
        if (taps_[entry->second] == next_) return entry->second;
    }
}

UnitMix mix_of(const std::vector<Taps>& kinds, std::span<const Kind> units) {
    std::vector<std::size_t> counts(kinds.size());
    for (const Kind kind : units) ++counts[kind];
    UnitMix mix;
    for (std::size_t kind = UnitKinds::nothing + 1; kind < kinds.size(); ++kind) {
        if (counts[kind] > 0) mix.push_back({kinds[kind], counts[kind]});
    }
    return mix;
}

}  // namespace meritsweep
