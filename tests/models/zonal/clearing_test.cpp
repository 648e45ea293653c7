#include "clearing/clearing.hpp"

#include <ClpSimplex.hpp>
#include <Eigen/QR>
#include <catch2/catch.hpp>
#include <cmath>
#include <cstdlib>
#include <limits>

#include "clearing/program.hpp"
#include "numerics/instruction_set.hpp"
#include "numerics/network_graph.hpp"
#include "numerics/random.hpp"

using namespace meritsweep;
using namespace meritsweep::clearing;

namespace {

constexpr int iteration_limit = 300;
constexpr double unbounded = std::numeric_limits<double>::max();

/// Markets that are awkward on purpose. Half of them hold only round numbers, which makes for ties.
class MarketDraw {
public:
    explicit MarketDraw(std::uint64_t seed) : random_(seed), round_(chance(0.5)) {}

    Market draw() {
        hours_ = 1 + random_.index(chance(0.1) ? 120 : 24);
        Market market{.hours = {0, hours_},
                      .curtailment_cost = chance(0.5) ? 0 : 65.0,
                      .lost_load_cost = chance(0.5) ? 10000 : 300.0};
        const bool mixed_sizes = chance(0.5);
        std::vector<double> sizes_mw(1 + random_.index(6), size_mw());
        for (std::size_t zone = 0; zone < sizes_mw.size(); ++zone) {
            if (mixed_sizes) sizes_mw[zone] = size_mw();
            add_zone(market, zone, sizes_mw[zone]);
        }
        for (std::size_t a = 0; a < sizes_mw.size(); ++a) {
            for (std::size_t b = 0; b < a; ++b) {
                if (chance(0.5)) continue;
                const double loss = chance(0.5) ? 0 : chance(0.5) ? 0.001 : 0.05;
                const double size = chance(0.5) ? sizes_mw[a] : sizes_mw[b];
                market.links.push_back({.from = a, .to = b, .loss = loss, .capacity_mw = series(size / 2)});
                if (chance(0.8))
                    market.links.push_back(
                        {.from = b, .to = a, .loss = loss, .capacity_mw = series(size / 2)});
            }
        }
        return market;
    }

    /// Few lines leave islands, and many make loops and run in parallel.
    Market draw_network() {
        hours_ = 1 + random_.index(12);
        Market market{.hours = {0, hours_},
                      .curtailment_cost = chance(0.5) ? 0 : 65.0,
                      .lost_load_cost = chance(0.5) ? 10000 : 300.0};
        const std::size_t buses = 2 + random_.index(9);
        const double size = size_mw();
        for (std::size_t bus = 0; bus < buses; ++bus) add_zone(market, bus, chance(0.1) ? size / 100 : size);
        const auto two_buses = [&] {
            const std::size_t from = random_.index(buses);
            return Branch{from, (from + 1 + random_.index(buses - 1)) % buses};
        };
        const double decades = chance(0.3) ? 6 : 1;
        for (std::size_t count = 1 + random_.index(3 * buses); count > 0; --count) {
            Line line{.branch = two_buses()};
            line.branch.reactance = std::pow(10.0, decades * (share() - 0.5));
            line.capacity_mw = chance(0.2)    ? std::numeric_limits<double>::infinity()
                               : chance(0.02) ? 0
                                              : size * (0.05 + share() / 2);
            market.lines.push_back(line);
        }
        for (std::size_t count = random_.index(3); count > 0; --count) {
            const Branch ends = two_buses();
            market.links.push_back({.from = ends.from,
                                    .to = ends.to,
                                    .loss = chance(0.5) ? 0 : 0.05,
                                    .capacity_mw = series(size / 2)});
        }
        return market;
    }

private:
    bool chance(double probability) { return random_.uniform() < probability; }
    double size_mw() { return std::pow(10.0, static_cast<double>(random_.index(6))); }
    double share() {
        return round_ ? static_cast<double>(random_.index(5)) / 4 : chance(0.1) ? 0 : random_.uniform();
    }

    Hourly series(double size) {
        Hourly values(hours_, size * share());
        if (chance(0.6)) std::ranges::generate(values, [&] { return size * share(); });
        return values;
    }

    void add_zone(Market& market, std::size_t zone, double size) {
        market.zones.push_back({.load_mw = Hourly(hours_)});
        if (chance(0.1)) return;
        market.zones.back().load_mw = series(size);
        if (chance(0.6)) market.zones.back().renewables.push_back({"wind", series(size)});
        for (std::size_t count = random_.index(5); count > 0; --count) {
            Block block{.zone = zone,
                        .installed_mw = size,
                        .must_run_mw = Hourly(hours_),
                        .available_mw = series(size)};
            block.cost_per_mwh = series(chance(0.1) ? -40 : 80);
            const double must_run = chance(0.3) ? share() : 0;
            for (std::size_t t = 0; t < hours_; ++t) block.must_run_mw[t] = must_run * block.available_mw[t];
            market.blocks.push_back(block);
        }
        for (std::size_t count = random_.index(3); count > 0; --count) {
            Storage plant{.turbine_mw = size * share(),
                          .pump_mw = chance(0.3) ? 0 : size * share(),
                          .energy_mwh = size * share() * (chance(0.3) ? 1000 : 4),
                          .efficiency = chance(0.3) ? 1 : 0.75};
            plant.initial_mwh = plant.energy_mwh * (chance(0.5) ? share() : chance(0.5) ? 0 : 1);
            plant.zone = zone;
            plant.inflow_mwh = series(chance(0.5) ? 0 : size / 2);
            market.stores.push_back(plant);
        }
    }

    Random random_;
    bool round_;
    std::size_t hours_ = 0;
};

/// One variable of the paper's equations, with the value that the model gave it.
struct Quantity {
    double value, lower, upper, cost, curvature;
    std::vector<int> rows;
    std::vector<double> coefficients;
};

/// The paper's equations, written out in full, beside the model's solution.
struct Equations {
    std::vector<Quantity> quantities;
    std::vector<double> sides;
    std::vector<double> duals;
};

Equations equations_of(const Market& market, const Dispatch& dispatch) {
    const std::size_t hours = market.hours.size();
    const auto row = [&](std::size_t place, std::size_t t) { return static_cast<int>(place * hours + t); };
    Equations all;
    auto& quantities = all.quantities;
    for (std::size_t z = 0; z < market.zones.size(); ++z) {
        for (std::size_t t = 0; t < hours; ++t) {
            const ZoneHours& zone = market.zones[z];
            const double wind = zone.renewables.empty() ? 0 : zone.renewables[0].mw[t];
            double curtailable = wind;
            for (const Block& block : market.blocks)
                curtailable += block.zone == z ? block.must_run_mw[t] : 0;
            all.sides.push_back(zone.load_mw[t] - wind);
            all.duals.push_back(dispatch.price[z][t]);
            quantities.push_back(
                {dispatch.curtailed_mw[z][t], 0, curtailable, market.curtailment_cost, 0, {row(z, t)}, {-1}});
            // With loop flows it could pay to shed more than there is.
            const double sheddable = market.lines.empty() ? unbounded : zone.load_mw[t];
            quantities.push_back(
                {dispatch.lost_load_mw[z][t], 0, sheddable, market.lost_load_cost, 0, {row(z, t)}, {1}});
        }
    }
    for (std::size_t t = 0; t < hours; ++t) {
        for (std::size_t i = 0; i < market.blocks.size(); ++i) {
            const Block& block = market.blocks[i];
            const double spread = market.bid_spread * std::abs(block.cost_per_mwh[t]);
            quantities.push_back({dispatch.output_mw[i][t],
                                  block.must_run_mw[t],
                                  block.available_mw[t],
                                  block.cost_per_mwh[t] - spread,
                                  2 * spread / block.installed_mw,
                                  {row(block.zone, t)},
                                  {1}});
        }
        for (std::size_t i = 0; i < market.links.size(); ++i) {
            const Link& link = market.links[i];
            quantities.push_back({dispatch.flow_mw[i][t],
                                  0,
                                  link.capacity_mw[t],
                                  0,
                                  0,
                                  {row(link.from, t), row(link.to, t)},
                                  {-1, 1 - link.loss}});
        }
    }
    for (std::size_t i = 0; i < market.stores.size(); ++i) {
        const Storage& plant = market.stores[i];
        const StoreDispatch& use = dispatch.stores[i];
        for (std::size_t t = 0; t < hours; ++t) {
            const int own = row(market.zones.size() + i, t);
            const int zone = row(market.stores[i].zone, t);
            all.sides.push_back(-market.stores[i].inflow_mwh[t] - (t == 0 ? plant.initial_mwh : 0));
            all.duals.push_back(use.water_value[t]);
            quantities.push_back({use.turbine_mw[t], 0, plant.turbine_mw, 0, 0, {zone, own}, {1, -1}});
            quantities.push_back(
                {use.pump_mw[t], 0, plant.pump_mw, 0, 0, {zone, own}, {-1, plant.efficiency}});
            quantities.push_back({use.spill_mwh[t], 0, plant.inflow_mwh[t], 0, 0, {own}, {-1}});
            quantities.push_back(
                t + 1 < hours
                    ? Quantity{use.level_mwh[t], 0, plant.energy_mwh, 0, 0, {own, own + 1}, {-1, 1}}
                    : Quantity{use.level_mwh[t], plant.initial_mwh, plant.energy_mwh, 0, 0, {own}, {-1}});
        }
    }
    return all;
}

/// Clp's least cost, with each quadratic cost replaced by its tangent at the model's solution. By
/// convexity that is a lower bound, which only an optimal solution reaches.
double clp_cost(const Equations& all) {
    std::vector<double> lower, upper, cost, elements;
    std::vector<int> starts{0}, rows;
    double constant = 0;
    for (const Quantity& x : all.quantities) {
        lower.push_back(x.lower);
        upper.push_back(x.upper);
        cost.push_back(x.cost + x.curvature * x.value);
        constant -= x.curvature * x.value * x.value / 2;
        rows.insert(rows.end(), x.rows.begin(), x.rows.end());
        elements.insert(elements.end(), x.coefficients.begin(), x.coefficients.end());
        starts.push_back(static_cast<int>(rows.size()));
    }
    ClpSimplex clp;
    clp.setLogLevel(0);
    clp.setPrimalTolerance(1e-9);
    clp.setDualTolerance(1e-9);
    clp.loadProblem(static_cast<int>(cost.size()), static_cast<int>(all.sides.size()), starts.data(),
                    rows.data(), elements.data(), lower.data(), upper.data(), cost.data(), all.sides.data(),
                    all.sides.data());
    clp.dual();
    REQUIRE(clp.isProvenOptimal());
    return clp.objectiveValue() + constant;
}

struct Violations {
    double bounds = 0;  ///< In MW.
    double rows = 0;    ///< As a share of the row's largest quantity.
    double prices = 0;  ///< Per MWh: what moving a quantity that has room to move would earn.
};

Violations optimality_violations(const Equations& all, double least_row_mw = 1) {
    Violations worst;
    std::vector<double> errors = all.sides;
    std::vector<double> sizes(errors.size(), least_row_mw);
    for (const Quantity& x : all.quantities) {
        const double size = std::max(1.0, x.upper < unbounded ? x.upper : x.value);
        double reduced_cost = x.cost + x.curvature * x.value;
        for (std::size_t k = 0; k < x.rows.size(); ++k) {
            const auto row = static_cast<std::size_t>(x.rows[k]);
            errors[row] -= x.coefficients[k] * x.value;
            sizes[row] = std::max(sizes[row], size);
            reduced_cost -= x.coefficients[k] * all.duals[row];
        }
        worst.bounds = std::max({worst.bounds, x.lower - x.value, x.value - x.upper});
        if (x.value > x.lower + 1e-4 * size) worst.prices = std::max(worst.prices, reduced_cost);
        if (x.value < x.upper - 1e-4 * size) worst.prices = std::max(worst.prices, -reduced_cost);
    }
    for (std::size_t row = 0; row < errors.size(); ++row)
        worst.rows = std::max(worst.rows, std::abs(errors[row]) / sizes[row]);
    return worst;
}

std::uint64_t markets_asked_for() {
    const char* asked = std::getenv("MERITSWEEP_MARKETS");
    return asked != nullptr ? std::stoull(asked) : 1000;
}

void check_against_clp(double bid_spread, std::uint64_t markets = markets_asked_for()) {
    for (std::uint64_t seed = 1; seed <= markets; ++seed) {
        CAPTURE(seed, bid_spread);
        Market market = MarketDraw(seed).draw();
        market.bid_spread = bid_spread;
        const Dispatch dispatch = clear_market(market, iteration_limit);
        CHECK(dispatch.shares_between_zones);
        const Equations all = equations_of(market, dispatch);
        const double least = clp_cost(all);
        CHECK(std::abs(dispatch.cost - least) <= 1e-6 * std::max(1.0, std::abs(least)));
        const Violations worst = optimality_violations(all);
        CHECK(worst.bounds <= 1e-9);
        CHECK(worst.rows <= 1e-7);
        CHECK(worst.prices <= 1e-3);
    }
}

/// Each flow is the difference of its buses' angles over its reactance. The model has no angles.
void add_power_flow(const Market& market, const Dispatch& dispatch, Equations& all) {
    const std::size_t hours = market.hours.size();
    const auto islands = islands_of(market.zones.size(), branches_of(market.lines));
    for (std::size_t t = 0; t < hours; ++t) {
        const auto balance = [&](std::size_t bus) { return static_cast<int>(bus * hours + t); };
        std::vector<Quantity> angles(market.zones.size(), {0, -unbounded, unbounded, 0, 0, {}, {}});
        for (std::size_t i = 0; i < market.lines.size(); ++i) {
            const auto [from, to, reactance] = market.lines[i].branch;
            const double limit = std::min(market.lines[i].capacity_mw, unbounded);
            const auto own = static_cast<int>(all.sides.size());
            all.sides.push_back(0);
            all.quantities.push_back({dispatch.line_flow_mw[i][t],
                                      -limit,
                                      limit,
                                      0,
                                      0,
                                      {balance(from), balance(to), own},
                                      {-1, 1, 1}});
            for (const std::size_t bus : {from, to}) {
                angles[bus].rows.push_back(own);
                angles[bus].coefficients.push_back((bus == from ? -1 : 1) / reactance);
            }
        }
        // Each island's first bus has the angle 0.
        for (std::size_t bus = 0; bus < angles.size(); ++bus) {
            if (islands[bus] != bus) all.quantities.push_back(angles[bus]);
        }
    }
}

/// The most that the lines could earn at these prices, less what they do. Only optimal flows leave nothing.
double forgone_rent(const Market& market, const Dispatch& dispatch) {
    const std::vector<double> prices = equations_of(market, dispatch).duals;
    Equations grid{.sides = std::vector<double>(prices.size())};
    add_power_flow(market, dispatch, grid);
    double rent = 0;
    for (Quantity& x : grid.quantities) {
        if (static_cast<std::size_t>(x.rows[0]) >= prices.size()) continue;
        x.cost = prices[static_cast<std::size_t>(x.rows[0])] - prices[static_cast<std::size_t>(x.rows[1])];
        rent -= x.cost * x.value;
        // Noise in the prices would earn any amount on a line without a limit.
        x.upper = std::min(x.upper, 2 * std::abs(x.value) + 1);
        x.lower = -x.upper;
        x.rows = {x.rows[2]};
        x.coefficients = {1};
    }
    return -clp_cost(grid) - rent;
}

/// How far a flow is from the one that the buses' exports cause, as a share of the largest quantity.
double power_flow_error(const Market& market, const Dispatch& dispatch, double size_mw) {
    const auto lines = static_cast<Eigen::Index>(market.lines.size());
    Eigen::MatrixXd per_angle = Eigen::MatrixXd::Zero(lines, static_cast<Eigen::Index>(market.zones.size()));
    Eigen::MatrixXd flows(lines, market.hours.size());
    Eigen::VectorXd roots(lines);
    for (Eigen::Index i = 0; i < lines; ++i) {
        const auto [from, to, reactance] = market.lines[static_cast<std::size_t>(i)].branch;
        roots[i] = std::sqrt(reactance);
        per_angle(i, static_cast<Eigen::Index>(from)) = 1 / roots[i];
        per_angle(i, static_cast<Eigen::Index>(to)) = -1 / roots[i];
        flows.row(i) =
            Eigen::RowVectorXd::Map(dispatch.line_flow_mw[static_cast<std::size_t>(i)].data(), flows.cols());
    }
    // Least squares, weighted by reactance, keeps each bus's exports.
    Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> factors;
    factors.setThreshold(1e-10).compute(per_angle);
    const Eigen::MatrixXd weighted = roots.asDiagonal() * flows;
    const Eigen::MatrixXd fitted = per_angle * factors.solve(weighted);
    return (roots.cwiseInverse().asDiagonal() * fitted - flows).cwiseAbs().maxCoeff() / size_mw;
}

void check_network(const Market& market) {
    Dispatch dispatch = clear_market(market, iteration_limit);
    // Beyond that, the manual allows an hour to lose its rule for ties.
    const auto [shortest, longest] = std::ranges::minmax(branches_of(market.lines), {}, &Branch::reactance);
    if (longest.reactance < 1000 * shortest.reactance) CHECK(dispatch.shares_between_zones);
    for (const Hourly& prices : dispatch.price) CHECK(std::ranges::max(prices) <= market.lost_load_cost);

    // The conditions hold for the prices before their cap.
    const StagedProgram program = formulate(market);
    StagedSolution solution = solved(program, iteration_limit);
    choose_duals(market, program, solution);
    const Dispatch uncapped = dispatch_of(market, solution);
    dispatch.price = uncapped.price;
    for (std::size_t i = 0; i < market.stores.size(); ++i)
        dispatch.stores[i].water_value = uncapped.stores[i].water_value;

    Equations all = equations_of(market, dispatch);
    double cost = 0;
    double turnover = 1;
    double size_mw = 1;
    for (const Quantity& x : all.quantities) {
        cost += (x.cost + x.curvature * x.value / 2) * x.value;
        turnover += std::abs(x.cost * x.value);
        if (x.cost != 0) size_mw = std::max(size_mw, x.upper);
    }
    Equations at_buses = all;
    add_power_flow(market, dispatch, all);
    const double least = clp_cost(all);
    CHECK(std::abs(dispatch.cost - least) <= 1e-6 * turnover);
    CHECK(std::abs(cost - least) <= 1e-6 * turnover);
    CHECK(power_flow_error(market, dispatch, size_mw) <= 1e-6);
    CHECK(forgone_rent(market, dispatch) <= 1e-3 * size_mw);

    for (std::size_t i = 0; i < market.lines.size(); ++i) {
        const Line& line = market.lines[i];
        for (std::size_t t = 0; t < market.hours.size(); ++t) {
            const double mw = dispatch.line_flow_mw[i][t];
            CHECK(std::abs(mw) <= line.capacity_mw);
            at_buses.sides[line.branch.from * market.hours.size() + t] += mw;
            at_buses.sides[line.branch.to * market.hours.size() + t] -= mw;
        }
    }
    const Violations worst = optimality_violations(at_buses, size_mw);
    CHECK(worst.bounds <= 1e-9);
    CHECK(worst.rows <= 1e-7);
    CHECK(worst.prices <= 1e-3);
}

}  // namespace

TEST_CASE("networks of lines cost what Clp finds with angles, and their prices support the dispatch") {
    const double bid_spread = GENERATE(0.0, 0.3);
    for (std::uint64_t seed = 1; seed <= markets_asked_for() / 2; ++seed) {
        CAPTURE(seed, bid_spread);
        Market market = MarketDraw(seed).draw_network();
        market.bid_spread = bid_spread;
        CHECK_NOTHROW(check_network(market));
    }
}

TEST_CASE("lines without a limit give the prices and output of one node, at ties too") {
    for (std::uint64_t seed = 1; seed <= markets_asked_for() / 4; ++seed) {
        CAPTURE(seed);
        Market market = MarketDraw(seed).draw_network();
        market.links.clear();
        market.stores.clear();
        for (std::size_t bus = 1; bus < market.zones.size(); ++bus)
            market.lines.push_back({.branch = {bus - 1, bus}});
        for (Line& line : market.lines) line.capacity_mw = std::numeric_limits<double>::infinity();

        Market node = market;
        node.lines.clear();
        node.zones = {{.load_mw = Hourly(market.hours.size())}};
        for (const ZoneHours& bus : market.zones) {
            ZoneHours& all = node.zones.front();
            std::ranges::transform(all.load_mw, bus.load_mw, all.load_mw.begin(), std::plus());
            all.renewables.insert(all.renewables.end(), bus.renewables.begin(), bus.renewables.end());
        }
        for (Block& block : node.blocks) block.zone = 0;

        const Dispatch by_bus = clear_market(market, iteration_limit);
        const Dispatch as_one = clear_market(node, iteration_limit);
        for (const Hourly& prices : by_bus.price)
            CHECK_THAT(prices, Catch::Approx(as_one.price.front()).margin(1e-4));
        for (std::size_t i = 0; i < market.blocks.size(); ++i)
            CHECK_THAT(by_bus.output_mw[i],
                       Catch::Approx(as_one.output_mw[i]).margin(1e-4 * market.blocks[i].installed_mw));
    }
}

TEST_CASE("linear markets cost what Clp finds, and their prices meet the optimality conditions") {
    check_against_clp(0);
}

TEST_CASE("quadratic markets reach Clp's lower bound, and their prices meet the optimality conditions") {
    check_against_clp(GENERATE(0.3, 1.0));
}

TEST_CASE("every instruction set of this processor clears markets") {
    const std::int64_t all = available_instruction_sets();
    for (std::int64_t left = all; left != 0; left &= left - 1) {
        CAPTURE(best_instruction_set(left));
        use_instruction_sets(left);
        check_against_clp(0, 50);
    }
    use_instruction_sets(all);
}

TEST_CASE("a solve that is cut short gives its residuals and no result") {
    CHECK_THROWS_WITH(clear_market(MarketDraw(2).draw(), 2),
                      Catch::Contains("did not clear in 2 iterations") && Catch::Contains("(primal)"));
}
