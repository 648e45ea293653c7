#include "numerics/capacity_table.hpp"

#include <catch2/catch.hpp>
#include <cmath>

#include "numerics/instruction_set.hpp"
#include "numerics/normal_shortfall.hpp"
#include "numerics/random.hpp"

namespace meritsweep {
namespace {

using States = std::vector<CapacityState>;

/// Whole MW. Most units have two states; some have many, never fail, or are equal to the one before.
std::vector<States> random_fleet(Random& random, std::size_t count) {
    std::vector<States> fleet;
    while (fleet.size() < count) {
        const auto size = static_cast<double>(random.index(90));
        const double rate = random.uniform(0, 0.3);
        const std::uint64_t kind = random.index(8);
        States states{{0, rate}, {size, 1 - rate}};
        if (kind == 0) states = {{size, 1}};
        if (kind == 1 && !fleet.empty()) states = fleet.back();
        if (kind == 2) {
            states.assign(3 + random.index(9), {});
            for (auto& state : states) {
                state = {static_cast<double>(random.index(60)), 1 / static_cast<double>(states.size())};
            }
        }
        fleet.push_back(states);
    }
    return fleet;
}

std::vector<double> plainly_convolved(const std::vector<double>& table, const States& states) {
    std::vector<double> next(table.size() + 100);
    for (const auto& [capacity_mw, probability] : states) {
        for (std::size_t i = 0; i < table.size(); ++i) {
            next[i + static_cast<std::size_t>(capacity_mw)] += probability * table[i];
        }
    }
    return next;
}

double worst_relative_error(const CapacityTable& table, const std::vector<double>& expected) {
    std::vector<double> found(table.first_level());
    found.insert(found.end(), table.probabilities().begin(), table.probabilities().end());
    found.resize(std::max(found.size(), expected.size()));
    double worst = 0;
    for (std::size_t i = 0; i < found.size(); ++i) {
        const double truth = i < expected.size() ? expected[i] : 0;
        worst = std::max(worst, std::abs(found[i] - truth) / (truth + 1e-250));
    }
    return worst;
}

TEST_CASE("the kernels agree with plain loops on every instruction set") {
    for (std::int64_t sets = available_instruction_sets(); sets != 0; sets &= sets - 1) {
        use_instruction_sets(sets);
        CAPTURE(best_instruction_set(sets));
        for (std::uint64_t seed = 0; seed < 8; ++seed) {
            Random random(seed);
            CapacityTable single(1);
            CapacityTable table(1);
            CapacityTable mixture(1);
            mixture.reset(1, std::span<const double>());
            FusedConvolution fused(table, mixture);
            std::vector<double> plain{1};
            std::vector<double> plain_mixture;
            for (const auto& states : random_fleet(random, 60)) {
                const double weight = random.index(4) == 0 ? 0 : random.uniform();
                plain_mixture.resize(plain.size());
                for (std::size_t i = 0; i < plain.size(); ++i) plain_mixture[i] += weight * plain[i];
                plain = plainly_convolved(plain, states);
                single.add(states);
                fused.mix(weight);
                fused.add(states);
            }
            fused.flush();
            CHECK(worst_relative_error(single, plain) < 1e-13);
            CHECK(worst_relative_error(table, plain) < 1e-13);
            CHECK(worst_relative_error(mixture, plain_mixture) < 1e-13);
            double product = 0;
            for (std::size_t i = 0; i < plain_mixture.size(); ++i) product += plain[i] * plain_mixture[i];
            CHECK(dot_levels(plain, plain_mixture) == Approx(product).epsilon(1e-13));
        }
    }
    use_instruction_sets(available_instruction_sets());
}

TEST_CASE("far tails keep their relative accuracy, and no value is denormal") {
    constexpr int count = 3000;
    CapacityTable table(10);
    for (int i = 0; i < count; ++i) table.add(States{{0, 0.05}, {10, 0.95}});
    CHECK(std::ranges::all_of(table.probabilities(), [](double value) { return std::isnormal(value); }));
    for (const int up : {2850, 2700, 2400}) {
        double binomial = 0;
        for (int k = 0; k < up; ++k) {
            binomial += std::exp(std::lgamma(count + 1) - std::lgamma(k + 1) - std::lgamma(count - k + 1) +
                                 k * std::log(0.95) + (count - k) * std::log(0.05));
        }
        CHECK(Shortfall(table).probability(10.0 * up) / binomial == Approx(1).epsilon(1e-9));
    }
}

CapacityStep step_for(const std::vector<double>& capacities_mw, const TableDemand& demand = {}) {
    FleetStates fleet;
    for (const double capacity_mw : capacities_mw) fleet.push_back({{0, 0.25}, {capacity_mw, 0.75}});
    return choose_step(fleet, demand);
}

TEST_CASE("a tie is met, to 0.1 MW") {
    const auto step = step_for({500.9});
    REQUIRE(step.exact);
    CapacityTable table(step.mw);
    table.add(States{{0, 0.1}, {500.9, 0.9}});
    const Shortfall shortfall(table);
    CHECK(shortfall.probability(501) == 1);
    CHECK(shortfall.expected_mw(501) == Approx(50.19));
    CHECK(shortfall.probability(500.9) == 0.1);
    CHECK(shortfall.probability(0) == 0);
    CHECK(shortfall.expected_mw(-5) == 0);
}

TEST_CASE("the step is exact where it can be, and otherwise keeps the mean") {
    CHECK(step_for({400, 350, 0}).mw == 50);
    CHECK(step_for({400.1, 350}).mw == 0.1);
    CHECK(step_for({400, 350, 1e9}, {.highest_mw = 2000}).mw == 50);
    const double odd = 1.0371234567;
    const auto scaled = step_for({12 * odd, 197 * odd, 400 * odd});
    CHECK(scaled.exact);
    CHECK(scaled.mw == Approx(odd));

    std::vector capacities{100 * odd, 33.0, std::sqrt(2.0)};
    CHECK(step_for(capacities).exact);
    CHECK(step_for(capacities).is_listed());

    for (int i = 0; i < 30; ++i) capacities.push_back(std::exp(0.1 * i));
    const auto step = step_for(capacities, {.additions = 1e7});
    CHECK_FALSE(step.exact);
    CapacityTable table(step.mw);
    double total_mw = 0;
    for (const double capacity_mw : capacities) {
        table.add(States{{0, 0.25}, {capacity_mw, 0.75}});
        total_mw += capacity_mw;
    }
    CHECK(1000 - Shortfall(table).expected_mw(1000) == Approx(0.75 * total_mw).epsilon(1e-12));
}

TEST_CASE("grouped levels give a normal load's shortfall as the sum over all levels does") {
    Random random(5);
    CapacityTable table(0.5);
    for (const auto& states : random_fleet(random, 40)) table.add(states);
    NormalShortfall shortfall;
    shortfall.assign(table);
    for (const double sd_mw : {0.0, 0.01, 0.7, 3.0, 40.0, 5000.0}) {
        for (const double mean_mw : {200.0, 700.25, 1100.0, 1400.0, 9000.0}) {
            CAPTURE(mean_mw, sd_mw);
            Unmet sum;
            std::size_t level = table.first_level();
            for (const double probability : table.probabilities()) {
                const Unmet unmet = unmet_by(0.5 * static_cast<double>(level++), mean_mw, sd_mw);
                sum = {sum.probability + probability * unmet.probability,
                       sum.expected_mw + probability * unmet.expected_mw};
            }
            CHECK(shortfall.at(mean_mw, sd_mw).probability == Approx(sum.probability).epsilon(1e-8));
            CHECK(shortfall.at(mean_mw, sd_mw).expected_mw == Approx(sum.expected_mw).epsilon(1e-8));
        }
    }
}

}  // namespace
}  // namespace meritsweep
