#include "numerics/large_fleet/stack_chances.hpp"

#include <algorithm>

#include "numerics/large_fleet/recent.hpp"
#include "numerics/large_fleet/rough_stacks.hpp"

namespace meritsweep {

StackChances::Row StackChances::row(std::size_t stack) const {
    if (stack < first_stack) return {idle, idle};
    if (stack < end_stack()) return rows[stack - first_stack];
    const auto all = static_cast<std::uint32_t>(places.size());
    return {all, all};
}

double StackChances::probability(std::size_t stack, std::size_t rank) const {
    const Row own = row(stack);
    if (rank < own.first) return 0;
    return rank < own.end ? probabilities[own.offset + rank - own.first].value() : 1;
}

double StackChances::short_hours(std::size_t stack) const {
    const Row own = row(stack);
    auto sum = static_cast<double>(places.size() - own.end);
    for (const Probability one : std::span(probabilities).subspan(own.offset, own.end - own.first))
        sum += one.value();
    return sum;
}

double StackChances::unmet_mw(std::size_t stack, std::size_t rank) const {
    const Row own = row(stack);
    if (rank < own.first) return 0;
    return rank < own.end ? hourly_unmet_mw[own.offset + rank - own.first] : loads_mw[rank] - mean_mw[stack];
}

std::vector<double> StackChances::mean_prices(std::span<const double> prices, std::size_t stacks) const {
    std::vector<double> ranked(places.size());
    std::size_t settled = idle;  // Loads whose stacks from here on are in doubt.
    std::fill_n(ranked.begin(), idle, prices[0]);
    for (std::size_t stack = first_stack; stack < std::min(stacks, end_stack()); ++stack) {
        const Row& own = rows[stack - first_stack];
        for (; settled < own.end; ++settled) ranked[settled] = prices[stack];
        const double rise = prices[stack + 1] - prices[stack];
        if (rise == 0) continue;
        const Probability* value = probabilities.data() + own.offset;
        for (std::size_t rank = own.first; rank < own.end; ++rank) ranked[rank] += rise * value++->value();
    }
    for (; settled < ranked.size(); ++settled) ranked[settled] = prices[std::min(stacks, end_stack())];
    std::vector<double> means(places.size());
    for (std::size_t rank = 0; rank < places.size(); ++rank) means[places[rank]] = ranked[rank];
    return means;
}

std::shared_ptr<const std::vector<StackChances>> stack_chances(StackProblem problem) {
    using Answer = std::shared_ptr<const std::vector<StackChances>>;
    thread_local Recent<StackProblem, Answer> recent;
    if (const Answer* known = recent.find(problem)) return *known;
    recent.make_room();
    StackBands bands(problem);
    // Enough for ripples an eighth of a standard deviation long.
    constexpr std::size_t frequencies = 128;
    SmoothStacks smooth(bands, bands.widest(), frequencies);
    fill_rough_stacks(bands, smooth);
    Answer answer = std::make_shared<const std::vector<StackChances>>(std::move(bands).chances());
    std::size_t bytes = 0;
    for (const StackChances& one : *answer) {
        bytes += std::span(one.probabilities).size_bytes() + std::span(one.rows).size_bytes() +
                 std::span(one.unmet_mwh).size_bytes() + std::span(one.hourly_unmet_mw).size_bytes();
    }
    recent.add(std::move(problem), answer, bytes);
    return answer;
}

}  // namespace meritsweep
