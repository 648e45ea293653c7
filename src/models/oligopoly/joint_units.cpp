#include "models/oligopoly/joint_units.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "models/oligopoly/marginal_unit.hpp"
#include "numerics/two_hour_kernels.hpp"

namespace meritsweep::oligopoly {

UnitMatrix joint_units(const Market& market, const Solver& solver, HourRange hours,
                       const PaddedMatrix& survival, Simulation& simulation) {
    if (market.units.size() > most_units_in_matrix) {
        throw ParameterError(unit_split.name,
                             fmt::format("table {} has a row for every two units, so it takes at most {}, "
                                         "but there are {}. Leave it out of tables, or use fewer units.",
                                         JointRow::heading.name, with_commas(most_units_in_matrix),
                                         with_commas(market.units.size())));
    }
    const std::size_t positions = market.backstop() + 1;
    PaddedMatrix joint(positions, positions);
    const HourPair pair{hours.begin, hours.end - 1};
    const bool is_dependent = hours.size() > 1 && Persistence(market, hours).links(pair);
    if (solver.method == Method::monte_carlo || (is_dependent && !has_one_stack(market, hours, survival))) {
        simulation.for_each_path([&](Path path) {
            joint[path.front()][path.back()] += 1 / static_cast<double>(simulation.samples());
        });
        return {std::move(joint), {.method = Method::monte_carlo}};
    }
    const std::vector<double> first = position_probabilities(survival[0]);
    if (hours.size() == 1) {
        for (std::size_t j = 0; j < positions; ++j) joint[j][j] = first[j];
        return {std::move(joint), {.method = solver.method}};
    }
    add_outer_product(1, first, position_probabilities(survival[hours.size() - 1]), joint);
    if (!is_dependent) return {std::move(joint), {.method = solver.method}};

    const Stack stack(market, market.ladder_at(hours.begin));
    CovarianceChoice choice = choose_covariances(stack, solver, hours, survival, [&](const auto& visit) {
        visit({&pair, 1});
    });
    const Basis basis = choice.basis;
    PaddedMatrix covariances(positions - 1, positions - 1);
    pair_covariances(stack, hours, survival, std::move(choice))->add({&pair, 1}, covariances);
    for (std::size_t m = 0; m + 1 < positions; ++m) {
        for (std::size_t l = 0; l + 1 < positions; ++l) {
            joint[m][l] += covariances[m][l];
            joint[m + 1][l] -= covariances[m][l];
            joint[m][l + 1] -= covariances[m][l];
            joint[m + 1][l + 1] += covariances[m][l];
        }
    }
    return {std::move(joint), basis};
}

}  // namespace meritsweep::oligopoly
