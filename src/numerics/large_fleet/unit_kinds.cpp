#include "numerics/large_fleet/unit_kinds.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "numerics/random.hpp"

namespace meritsweep {

UnitKinds::UnitKinds(const CapacityStep& step) : step_(step), taps_(1), by_hash_(2048) {
    taps_.reserve(by_hash_.size() / 2);
    taps_.front().add({0, 1, 0});
}

std::size_t UnitKinds::place_of(const Taps& taps) const {
    std::uint64_t hash = 0;
    for (const Tap& tap : taps)
        hash = mixed_bits(hash + tap.shift * Random::step + std::bit_cast<std::uint64_t>(tap.weight));
    for (;; ++hash) {
        const std::size_t place = hash & (by_hash_.size() - 1);
        if (by_hash_[place] == nothing || taps_[by_hash_[place]] == taps) return place;
    }
}

Kind UnitKinds::kind_of(std::span<const CapacityState> states, double redraws_per_h) {
    Taps taps;
    double below = 0;
    for (const auto& [capacity_mw, probability] : states) {
        if (probability == 0) continue;
        const double steps = capacity_mw > step_.highest_mw ? std::ceil(step_.highest_mw / step_.mw) + 1
                                                            : steps_in(capacity_mw, step_.mw);
        const auto lower = static_cast<std::size_t>(steps);
        const double fraction = steps - static_cast<double>(lower);
        const double falls_per_h = redraws_per_h * probability * (1 - probability - 2 * below);
        taps.add({lower, probability * (1 - fraction), falls_per_h * (1 - fraction)});
        if (fraction > 0) taps.add({lower + 1, probability * fraction, falls_per_h * fraction});
        below += probability;
    }
    if (taps.size() == 1) *taps.begin() = {taps.front().shift, 1, 0};
    if (taps.back().shift == 0) return nothing;
    if (2 * taps_.size() > by_hash_.size()) {
        by_hash_.assign(4 * by_hash_.size(), nothing);
        for (Kind kind = nothing + 1; kind < taps_.size(); ++kind) by_hash_[place_of(taps_[kind])] = kind;
    }
    Kind& kind = by_hash_[place_of(taps)];
    if (kind != nothing) return kind;
    taps_.push_back(std::move(taps));
    return kind = static_cast<Kind>(taps_.size() - 1);
}

UnitMix mix_of(const std::vector<Taps>& kinds, std::span<const Kind> units) {
    std::vector<std::size_t> counts(kinds.size());
    for (const Kind kind : units) ++counts[kind];
    UnitMix mix;
    mix.reserve(kinds.size());
    for (std::size_t kind = UnitKinds::nothing + 1; kind < kinds.size(); ++kind) {
        if (counts[kind] > 0) mix.push_back({kinds[kind], counts[kind]});
    }
    return mix;
}

}  // namespace meritsweep
