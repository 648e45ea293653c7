#include "models/oligopoly/marginal_bands.hpp"

#include <algorithm>
#include <array>

namespace meritsweep::oligopoly {

MarginalBands::MarginalBands(const Market& market, Steps steps, bool with_unmet)
    : market_(market), periods_(periods_of(market.units, market.load.hours)) {
    std::vector<CapacityStep> by_period;
    for (const Period& period : periods_) {
        const CapacityStep& step = market.ladder_at(market.load.hours.begin + period.front()).step;
        by_period.push_back(steps == Steps::own ? step : step.coarser());
    }
    const LargeFleet fleet(market.units, market.load.hours.begin, periods_, by_period);
    stacks_ = fleet.stacks(market.load.net_mw, with_unmet);
    lost_ = std::move(fleet.unmet(std::array{LoadSeries(market.load.net_mw)}).front());
}

std::vector<std::size_t> MarginalBands::positions_of_stacks(const Period& period) const {
    const std::size_t hour = market_.load.hours.begin + period.front();
    const Ladder& ladder = market_.ladder_at(hour);
    std::vector<std::size_t> positions{0};
    positions.reserve(ladder.backstop() + 1);
    for (std::size_t i = 0; i < ladder.units.size(); ++i) {
        if (ladder.capacity_mw(i) > 0 && !ladder.units[i]->is_planned_out(hour)) positions.push_back(i + 1);
    }
    positions.push_back(ladder.backstop());
    return positions;
}

template <class OfStack>
PaddedMatrix MarginalBands::by_position(HourRange hours, double Unmet::*of_fleet,
                                        const OfStack& of_stack) const {
    PaddedMatrix values(hours.size(), market_.backstop());
    for (std::size_t p = 0; p < periods_.size(); ++p) {
        std::vector<std::size_t> positions;
        for (std::size_t rank = 0; rank < periods_[p].size(); ++rank) {
            const std::size_t studied = periods_[p][stacks_[p]->places[rank]];
            const std::size_t hour = market_.load.hours.begin + studied;
            if (hour < hours.begin || hour >= hours.end) continue;
            if (positions.empty()) positions = positions_of_stacks(periods_[p]);
            const auto row = values[hour - hours.begin];
            const double lost = lost_[studied].*of_fleet;
            for (std::size_t stack = 0; stack + 1 < positions.size(); ++stack) {
                const double value =
                    stack + 2 < positions.size() ? std::max(of_stack(*stacks_[p], stack, rank), lost) : lost;
                for (std::size_t j = positions[stack]; j < positions[stack + 1]; ++j) row[j] = value;
            }
        }
    }
    return values;
}

PaddedMatrix MarginalBands::survival(HourRange hours) const {
    return by_position(hours, &Unmet::probability, std::mem_fn(&StackChances::probability));
}

PaddedMatrix MarginalBands::unmet_mw(HourRange hours) const {
    return by_position(hours, &Unmet::expected_mw, std::mem_fn(&StackChances::unmet_mw));
}

std::vector<std::vector<double>> MarginalBands::mean_prices(const Curves& curves_of) const {
    std::vector<std::vector<double>> all;
    for (std::size_t p = 0; p < periods_.size(); ++p) {
        const Period& period = periods_[p];
        const std::vector<std::size_t> positions = positions_of_stacks(period);
        const std::size_t last = positions.size() - 2;
        auto curves = curves_of(market_.ladder_at(market_.load.hours.begin + period.front()));
        all.resize(curves.size(), std::vector<double>(p == 0 ? lost_.size() : 0));
        for (std::size_t c = 0; c < curves.size(); ++c) {
            std::vector<double>& prices = curves[c];
            for (std::size_t stack = 0; positions.size() < prices.size() && stack < positions.size(); ++stack)
                prices[stack] = prices[positions[stack]];
            const std::vector<double> means = stacks_[p]->mean_prices(prices, last);
            for (std::size_t i = 0; i < period.size(); ++i)
                all[c][period[i]] =
                    means[i] + (prices[last + 1] - prices[last]) * lost_[period[i]].probability;
        }
    }
    return all;
}

void MarginalBands::for_each_hour(const std::function<void(const Outcomes&)>& visit) const {
    Outcomes outcomes;
    for (std::size_t p = 0; p < periods_.size(); ++p) {
        const StackChances& chances = *stacks_[p];
        const std::vector<std::size_t> positions = positions_of_stacks(periods_[p]);
        const std::size_t last = positions.size() - 2;
        std::size_t first = 0;  // The first stack that may meet the load.
        for (std::size_t rank = 0; rank < periods_[p].size(); ++rank) {
            const std::size_t studied = periods_[p][chances.places[rank]];
            const double lost = lost_[studied].probability;
            outcomes.hour = market_.load.hours.begin + studied;
            outcomes.positions.clear();
            outcomes.probabilities.clear();
            double before = 1;
            const auto reach = [&](std::size_t stack, double survival) {
                if (survival >= before) return;
                outcomes.positions.push_back(positions[stack]);
                outcomes.probabilities.push_back(before - survival);
                before = survival;
            };
            while (first < last && chances.row(first).end <= rank) ++first;
            for (std::size_t stack = first; stack <= last && before > lost; ++stack)
                reach(stack, stack < last ? std::max(chances.probability(stack, rank), lost) : lost);
            reach(last + 1, 0);
            visit(outcomes);
        }
    }
}

}  // namespace meritsweep::oligopoly
