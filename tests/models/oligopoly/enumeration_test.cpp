#include <catch2/catch.hpp>
#include <cmath>
#include <map>

#include "numerics/normal.hpp"
#include "small_markets.hpp"

using namespace meritsweep;
using namespace meritsweep::test;

namespace {

constexpr double demand_slope = -8;
constexpr double firms = 3;
constexpr double pdfcr = 0.9;
constexpr double beta = 0.8;

/// Every outage state of a small fleet in merit order, straight from the definitions.
class Enumeration {
public:
    explicit Enumeration(const System& system) : system_(system), load_(system.loads[0]), states_(1) {
        for (const Unit& unit : system.units) {
            std::vector<std::vector<CapacityState>> longer;
            for (const auto& others : states_) {
                for (const CapacityState& state : unit.states()) {
                    if (state.probability > 0) longer.emplace_back(others).push_back(state);
                }
            }
            states_ = longer;
            capacity_.push_back(capacity_.back() + unit.capacity_mw);
            costs_.push_back(unit.cost_per_mwh);
        }
        capacity_.push_back(capacity_.back() + system.backstop.capacity_mw);
        costs_.push_back(system.backstop.price);
    }

    /// Pr[J = j], or the mean of the equivalent load over that event, for j from 0.
    std::vector<double> by_marginal_unit(std::size_t hour, bool of_equivalent_load = false) const {
        std::vector<double> sums(costs_.size());
        for (const auto& state : states_) {
            const std::vector<double> edges = stack(state, hour);
            for (std::size_t j = 0; j < sums.size(); ++j) {
                double value = between(edges[j], edges[j + 1], load_.mean_mw[hour], sd(hour));
                if (of_equivalent_load) {
                    const std::size_t last = std::min(j + 1, state.size());
                    value *= load_.mean_mw[hour] + capacity_[last] - edges[last];
                    if (sd(hour) > 0)
                        value += sd(hour) * (density(edges[j], hour) - density(edges[j + 1], hour));
                }
                sums[j] += value * probability(state);
            }
        }
        return sums;
    }

    /// Pr[J(r) = m, J(t) = l]. The two loads are independent given a common factor, which is summed over.
    std::vector<std::vector<double>> joint(std::size_t r, std::size_t t) const {
        const double rho = sd(r) > 0 ? std::pow(load_.correlation.per_hour, static_cast<double>(t - r)) : 0;
        const double loading = std::sqrt(std::abs(rho));
        const double own = std::sqrt(1 - std::abs(rho));
        const int reach = rho == 0 ? 0 : 70;
        std::vector<std::vector<double>> sums(costs_.size(), std::vector<double>(costs_.size()));
        for (int node = -reach; node <= reach; ++node) {
            const double factor = 0.1 * node * loading;
            const auto first = given_states(r, load_.mean_mw[r] + factor * sd(r), own * sd(r));
            const auto second =
                given_states(t, load_.mean_mw[t] + (rho < 0 ? -factor : factor) * sd(t), own * sd(t));
            const double weight = reach == 0 ? 1 : 0.1 * normal_pdf(0.1 * node);
            for (std::size_t x = 0; x < states_.size(); ++x) {
                std::vector<double> then(costs_.size());
                for (std::size_t y = 0; y < states_.size(); ++y) {
                    const double move = transition(states_[x], states_[y], t - r);
                    for (std::size_t l = 0; l < then.size(); ++l) then[l] += move * second[y][l];
                }
                for (std::size_t m = 0; m < then.size(); ++m) {
                    for (std::size_t l = 0; l < then.size(); ++l) {
                        sums[m][l] += weight * probability(states_[x]) * first[x][m] * then[l];
                    }
                }
            }
        }
        return sums;
    }

    /// Equations 5.24, 5.30 and 5.35.
    std::vector<double> prices(const std::string& bidding, const std::string& equivalent_load,
                               std::size_t hour) const {
        const std::vector<double> probabilities = by_marginal_unit(hour);
        const std::vector<double> partial_mw = by_marginal_unit(hour, true);
        std::vector<double> prices = costs_;
        for (std::size_t j = 0; j < prices.size(); ++j) {
            double load_mw = capacity_[equivalent_load == "lower" ? j : j + 1];
            if (equivalent_load == "exact" && probabilities[j] > 1e-12) {
                load_mw = std::min(partial_mw[j] / probabilities[j], capacity_[j + 1]);
            }
            if (bidding == "cournot") prices[j] -= load_mw / (firms * demand_slope);
            if (bidding != "sfe") continue;
            for (std::size_t i = j; capacity_[i + 1] < pdfcr * capacity_[system_.units.size()]; ++i) {
                prices[j] += (costs_[i + 1] - costs_[i]) * std::pow(load_mw / capacity_[i + 1], firms - 1);
            }
        }
        return prices;
    }

private:
    double sd(std::size_t hour) const { return load_.sd_mw.empty() ? 0 : load_.sd_mw[hour]; }
    double density(double mw, std::size_t hour) const {
        return normal_pdf((mw - load_.mean_mw[hour]) / sd(hour));
    }

    static double between(double low, double high, double mean, double sd) {
        if (sd == 0) return low < mean && mean <= high ? 1 : 0;
        return normal_cdf((high - mean) / sd) - normal_cdf((low - mean) / sd);
    }

    static double probability(const std::vector<CapacityState>& state) {
        double product = 1;
        for (const CapacityState& unit : state) product *= unit.probability;
        return product;
    }

    double transition(const std::vector<CapacityState>& from, const std::vector<CapacityState>& to,
                      std::size_t lag) const {
        double product = 1;
        for (std::size_t i = 0; i < from.size(); ++i) {
            const double kept = system_.units[i].state_correlation(static_cast<double>(lag));
            product *= to[i].probability +
                       kept * ((from[i].capacity_mw == to[i].capacity_mw ? 1 : 0) - to[i].probability);
        }
        return product;
    }

    /// Unit j is marginal for loads above element j and up to the next.
    std::vector<double> stack(const std::vector<CapacityState>& state, std::size_t hour) const {
        std::vector<double> edges{0};
        for (std::size_t i = 0; i < state.size(); ++i) {
            edges.push_back(edges.back() +
                            (system_.units[i].is_planned_out(hour) ? 0 : state[i].capacity_mw));
        }
        edges.front() = -1e9;
        edges.push_back(1e9);
        return edges;
    }

    std::vector<std::vector<double>> given_states(std::size_t hour, double mean, double sd) const {
        std::vector<std::vector<double>> rows;
        for (const auto& state : states_) {
            const std::vector<double> edges = stack(state, hour);
            std::vector<double>& row = rows.emplace_back();
            for (std::size_t j = 0; j < costs_.size(); ++j)
                row.push_back(between(edges[j], edges[j + 1], mean, sd));
        }
        return rows;
    }

    const System& system_;
    const Load& load_;
    std::vector<std::vector<CapacityState>> states_;
    std::vector<double> capacity_{0};
    std::vector<double> costs_;
};

struct Statistics {
    double mean = 0;
    double variance = 0;
    double value_at_risk = 0;
    double cvar = 0;
};

Statistics statistics_of(const std::vector<double>& prices, const std::vector<double>& probabilities) {
    Statistics found;
    std::map<double, double, std::greater<>> from_the_top;
    for (std::size_t j = 0; j < prices.size(); ++j) {
        found.mean += probabilities[j] * prices[j];
        found.variance += probabilities[j] * prices[j] * prices[j];
        from_the_top[prices[j]] += probabilities[j];
    }
    found.variance -= found.mean * found.mean;
    double share_left = 1 - beta;
    for (const auto& [price, probability] : from_the_top) {
        if (share_left <= 0) break;
        found.value_at_risk = price;
        found.cvar += std::min(probability, share_left) * price / (1 - beta);
        share_left -= probability;
    }
    return found;
}

using Joints = std::map<std::pair<std::size_t, std::size_t>, std::vector<std::vector<double>>>;

void check_prices(const Result& result, const System& system, const Joints& joints,
                  const std::string& bidding, const std::string& equivalent_load, double tolerance) {
    const Enumeration all(system);
    const std::vector<double>& load_mw = system.loads[0].mean_mw;
    const auto weight = [&](std::size_t hour) {
        return load_mw[hour] / (load_mw[0] + load_mw[1] + load_mw[2]);
    };
    std::vector<std::vector<double>> prices;
    std::vector<double> means;
    Statistics window;
    for (std::size_t hour = 0; hour < 3; ++hour) {
        prices.push_back(all.prices(bidding, equivalent_load, hour));
        const Statistics expected = statistics_of(prices.back(), all.by_marginal_unit(hour));
        const std::vector<Setting> row{{"bidding", bidding}, {"hour", static_cast<double>(hour + 1)}};
        CHECK(number(result, "hourly_price", "mean", row) == Approx(expected.mean).epsilon(1e-8));
        CHECK(number(result, "hourly_price", "variance", row) ==
              Approx(expected.variance).margin(1e-6).epsilon(1e-8));
        CHECK(number(result, "hourly_price", "value_at_risk", row) ==
              Approx(expected.value_at_risk).epsilon(1e-8));
        CHECK(number(result, "hourly_price", "cvar", row) == Approx(expected.cvar).epsilon(1e-8));
        means.push_back(expected.mean);
        window.mean += weight(hour) * expected.mean;
        window.variance += weight(hour) * weight(hour) * expected.variance;
    }
    for (const auto& [hours, joint] : joints) {
        const auto [r, t] = hours;
        for (std::size_t m = 0; m < joint.size(); ++m) {
            for (std::size_t l = 0; l < joint.size(); ++l) {
                window.variance += 2 * weight(r) * weight(t) * joint[m][l] * (prices[r][m] - means[r]) *
                                   (prices[t][l] - means[t]);
            }
        }
    }
    CHECK(test::headline(result, bidding + "_mean") == Approx(window.mean).epsilon(1e-8));
    CHECK(test::headline(result, bidding + "_variance") ==
          Approx(window.variance).margin(1e-8).epsilon(tolerance));
}

/// The offers of the owners at a price, as the manual defines them.
double offered_mw(const std::vector<Unit>& units, double price) {
    std::map<std::string, double> owned_mw;
    std::map<std::string, double> offers_mw;
    for (const Unit& unit : units) {
        const double offer_mw =
            std::min(owned_mw[unit.owner] += unit.capacity_mw, -demand_slope * (price - unit.cost_per_mwh));
        offers_mw[unit.owner] = std::max(offers_mw[unit.owner], offer_mw);
    }
    double total_mw = 0;
    for (const auto& [owner, mw] : offers_mw) total_mw += mw;
    return total_mw;
}

}  // namespace

TEST_CASE("small random fleets match the enumeration of every outage state in two hours") {
    const bool normal_load = GENERATE(false, true);
    for (std::uint64_t seed = 0; seed < (normal_load ? 12 : 30); ++seed) {
        const System system = random_market(Random(seed), 1 + seed % (normal_load ? 4 : 6), 3, normal_load);
        const Enumeration all(system);
        const Joints joints{{{0, 1}, all.joint(0, 1)}, {{0, 2}, all.joint(0, 2)}, {{1, 2}, all.joint(1, 2)}};
        // The bivariate normal distribution is in single precision.
        const double tolerance = normal_load ? 2e-5 : 1e-10;
        BoundModel model("oligopoly", system);
        for (const std::string equivalent_load : {"upper", "lower", "exact"}) {
            const Result result = model({{"firms", firms},
                                         {"demand_slope", demand_slope},
                                         {"pdfcr", pdfcr},
                                         {"beta", beta},
                                         {"equivalent_load", equivalent_load},
                                         {"joint_hours", "2,3"}},
                                        {"hourly_price", "oligopoly_joint_units"});
            CAPTURE(normal_load, seed, equivalent_load);
            CHECK(result.notes().size() == (has_note(result, "normal approximation") ? 1U : 0U));
            for (const std::string& bidding : biddings) {
                CAPTURE(bidding);
                check_prices(result, system, joints, bidding, equivalent_load, tolerance);
            }
            std::vector<double> expected;
            for (const auto& row : joints.at({1, 2})) expected.insert(expected.end(), row.begin(), row.end());
            CHECK_THAT(numbers(result, "oligopoly_joint_units", "probability"),
                       Catch::Approx(expected).epsilon(0).margin(tolerance));
        }
    }
}

TEST_CASE("unequal Cournot firms clear at the lowest price at which their offers meet the load") {
    for (std::uint64_t seed = 0; seed < 30; ++seed) {
        const System system = random_market(Random(seed), 1 + seed % 9, 1, false);
        const Result result = BoundModel("oligopoly", system)(
            {{"ownership", "owner"}, {"demand_slope", demand_slope}}, {"oligopoly_supply"});
        const auto prices = numbers(result, "oligopoly_supply", "price", {{"bidding", "cournot"}});
        const auto loads_mw = numbers(result, "oligopoly_supply", "load_mw", {{"bidding", "cournot"}});
        CAPTURE(seed);
        std::map<std::string, double> shares;
        for (std::size_t j = 0; j < system.units.size(); ++j) {
            CHECK(offered_mw(system.units, prices[j]) == Approx(loads_mw[j]).epsilon(1e-9));
            CHECK(offered_mw(system.units, prices[j] - 1e-4) < loads_mw[j] - 1e-6);
            shares[system.units[j].owner] += system.units[j].capacity_mw / total_capacity_mw(system.units);
        }
        double concentration = 0;
        for (const auto& [owner, share] : shares) concentration += share * share;
        CHECK(prices.back() ==
              Approx(system.backstop.price - concentration * loads_mw.back() / demand_slope));
    }
}
