#include <boost/math/special_functions/owens_t.hpp>
#include <catch2/catch.hpp>
#include <numbers>

#include "numerics/edgeworth.hpp"
#include "numerics/instruction_set.hpp"
#include "numerics/normal.hpp"
#include "numerics/random.hpp"
#include "numerics/two_hour_kernels.hpp"

using namespace meritsweep;

namespace {

/// Two standardised variables with their thresholds and third cumulants K30, K21, K12 and K03.
struct Cell {
    double a, b, rho, k30, k21, k12, k03;
};

double margin(double z, double skewness) {
    return normal_cdf(-z) + skewness / 6 * (z * z - 1) * normal_pdf(z);
}

/// The scalar version of the kernel, in doubles and by way of Owen's T function.
double scalar_covariance(const Cell& cell) {
    using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
    const auto [a, b, rho, k30, k21, k12, k03] = cell;
    const double s = std::sqrt(1 - rho * rho);
    const double a_given_b = (a - rho * b) / s;
    const double b_given_a = (b - rho * a) / s;
    const double density = normal_pdf(a) * normal_pdf(b_given_a) / s;
    double joint = (normal_cdf(-a) + normal_cdf(-b) - (a * b < 0 ? 1 : 0)) / 2 -
                   boost::math::owens_t(a, b_given_a / a, InDoubles{}) -
                   boost::math::owens_t(b, a_given_b / b, InDoubles{});
    joint += k30 / 6 *
             ((a * a - 1) * normal_pdf(a) * normal_cdf(-b_given_a) - rho * density * (a + a_given_b / s));
    joint += k03 / 6 *
             ((b * b - 1) * normal_pdf(b) * normal_cdf(-a_given_b) - rho * density * (b + b_given_a / s));
    joint += density * (k21 * a_given_b + k12 * b_given_a) / (2 * s);
    return joint - margin(a, k30) * margin(b, k03);
}

/// Equation 6.9 as printed, with the Hermite polynomials 6.22 to 6.25, by the midpoint rule.
double integrated_joint(const Cell& cell) {
    constexpr double step = 0.01;
    const double rest = 1 - cell.rho * cell.rho;
    double sum = 0;
    for (int i = 0; i < 800; ++i) {
        for (int k = 0; k < 800; ++k) {
            const double z1 = cell.a + (i + 0.5) * step;
            const double z2 = cell.b + (k + 0.5) * step;
            const double x = z1 - cell.rho * z2;
            const double y = z2 - cell.rho * z1;
            const double terms = cell.k30 / 6 * (x * x * x - 3 * x * rest) +
                                 cell.k03 / 6 * (y * y * y - 3 * y * rest) +
                                 cell.k21 / 2 * (x * x * y + 2 * cell.rho * rest * x - rest * y) +
                                 cell.k12 / 2 * (y * y * x + 2 * cell.rho * rest * y - rest * x);
            sum += std::exp(-(z1 * x + z2 * y) / (2 * rest)) * (1 + terms / (rest * rest * rest));
        }
    }
    return sum * step * step / (2 * std::numbers::pi * std::sqrt(rest));
}

/// A fleet against two normal loads.
struct TwoHours {
    explicit TwoHours(Random random) : cross(1 + random.index(70)) {
        const std::size_t size = cross.second.size() - widest_vector;
        const std::array sd_mw{random.uniform(30, 600), random.uniform(30, 600)};
        const double closeness = std::pow(10, random.uniform(-3, 0));
        load_covariance = sd_mw[0] * sd_mw[1] * (1 - closeness) * (random.index(4) == 0 ? -1 : 1);
        const double fleet_mw = 150 * static_cast<double>(size);
        const std::array load_mw{random.uniform(0.2, 1) * fleet_mw, random.uniform(0.2, 1) * fleet_mw};
        Cumulants capacity;
        for (std::size_t j = 0; j < size; ++j) {
            const double rate = random.uniform(0.02, 0.2);
            capacity +=
                cumulants_of(std::array<CapacityState, 2>{{{0, rate}, {random.uniform(50, 300), 1 - rate}}});
            cross.second[j] = static_cast<float>(capacity.variance * (1 - closeness));
            cross.third[j] = static_cast<float>(-capacity.third * (1 - closeness));
            for (std::size_t hour = 0; hour < 2; ++hour) {
                const EdgeworthShortfall unmet(capacity, load_mw.at(hour), sd_mw.at(hour));
                events.at(hour).push_back({unmet.z, 1 / unmet.spread_mw, unmet.skewness});
            }
        }
    }

    Cell cell(std::size_t m, std::size_t l) const {
        const Exceedance& x = events[0][m];
        const Exceedance& y = events[1][l];
        const double scale = x.inverse_sd * y.inverse_sd;
        const double third = cross.third[std::min(m, l)] * scale;
        return {x.z,
                y.z,
                (load_covariance + cross.second[std::min(m, l)]) * scale,
                x.skewness,
                third * x.inverse_sd,
                third * y.inverse_sd,
                y.skewness};
    }

    PaddedMatrix by_kernel(double negligible) const {
        PaddedMatrix sum(events[0].size(), events[1].size());
        add_expanded_covariances({Exceedances(events[0]), Exceedances(events[1]), cross, load_covariance},
                                 negligible, sum);
        return sum;
    }

    /// The largest distance of a cell from the scalar version, among all cells or those left at 0.
    double worst_error(const PaddedMatrix& found, bool only_skipped) const {
        double worst = 0;
        for (std::size_t m = 0; m < found.rows(); ++m) {
            for (std::size_t l = 0; l < found.columns(); ++l) {
                if (only_skipped && found[m][l] != 0) continue;
                const double error = std::abs(found[m][l] - scalar_covariance(cell(m, l)));
                if (!(error <= worst)) worst = std::isnan(error) ? 1 : error;
            }
        }
        return worst;
    }

    CrossCumulants cross;
    double load_covariance = 0;
    std::array<std::vector<Exceedance>, 2> events;
};

template <class Check>
void on_every_instruction_set(const Check& check) {
    for (std::int64_t sets = available_instruction_sets(); sets != 0; sets &= sets - 1) {
        use_instruction_sets(sets);
        INFO(best_instruction_set(sets));
        check();
    }
    use_instruction_sets(available_instruction_sets());
}

}  // namespace

TEST_CASE("the closed form is the thesis's double integral") {
    for (const Cell& cell :
         {Cell{0.3, -0.8, 0.6, 0.4, 0.3, 0.2, 0.5}, Cell{1.5, 0.7, 0.9, 0.2, 0.1, 0.15, -0.3},
          Cell{-1, -0.4, -0.5, 0.6, -0.2, 0.1, 0.1}}) {
        const double joint = scalar_covariance(cell) + margin(cell.a, cell.k30) * margin(cell.b, cell.k03);
        CHECK(joint == Approx(integrated_joint(cell)).margin(2e-5));
    }
}

TEST_CASE("every instruction set gives the scalar covariances") {
    on_every_instruction_set([] {
        for (std::uint64_t seed = 0; seed < 60; ++seed) {
            const TwoHours hours{Random(seed)};
            CAPTURE(seed);
            CHECK(hours.worst_error(hours.by_kernel(1e-15), false) < 1e-5);
        }
    });
}

TEST_CASE("every instruction set gives the scalar covariances from a table of cross cumulants") {
    on_every_instruction_set([] {
        for (std::uint64_t seed = 0; seed < 10; ++seed) {
            const TwoHours hours{Random(seed)};
            const std::size_t size = hours.events[0].size();
            CrossTable table;
            table.reset(size + 1, size + 2);
            for (std::size_t m = 0; m < size; ++m) {
                for (std::size_t l = 0; l < size; ++l) {
                    const std::size_t cell = (m + 1) * table.columns + l + 2;
                    table.second[cell] = hours.cross.second[std::min(m, l)];
                    table.first_twice[cell] = table.second_twice[cell] = hours.cross.third[std::min(m, l)];
                }
            }
            PaddedMatrix sum(size, size);
            add_expanded_covariances({Exceedances(hours.events[0]),
                                      Exceedances(hours.events[1]),
                                      table,
                                      {1, 2},
                                      hours.load_covariance},
                                     {}, sum);
            CAPTURE(seed);
            CHECK(hours.worst_error(sum, false) < 1e-5);
        }
    });
}

TEST_CASE("a skipped covariance is below the stated bound, and many are skipped") {
    for (const double negligible : {1e-3, 1e-6, 1e-9}) {
        std::size_t skipped = 0;
        for (std::uint64_t seed = 0; seed < 40; ++seed) {
            const TwoHours hours{Random(seed)};
            const PaddedMatrix pruned = hours.by_kernel(negligible);
            const PaddedMatrix whole = hours.by_kernel(1e-30);
            CAPTURE(seed, negligible);
            CHECK(hours.worst_error(pruned, true) < negligible);
            for (std::size_t m = 0; m < whole.rows(); ++m) {
                skipped += static_cast<std::size_t>(std::ranges::count(pruned[m], 0.0) -
                                                    std::ranges::count(whole[m], 0.0));
            }
        }
        CHECK(skipped > 1000);
    }
}

TEST_CASE("every instruction set gives the scalar outer products and bilinear forms") {
    on_every_instruction_set([] {
        Random random(1);
        for (std::size_t size = 1; size < 40; ++size) {
            std::vector<double> left(size + 2);
            std::vector<double> right(size);
            double left_squares = 0;
            double right_squares = 0;
            for (double& x : left)
                left_squares += std::pow(x = random.index(4) == 0 ? 0 : random.normal(), 2);
            for (double& x : right) right_squares += std::pow(x = random.normal(), 2);
            PaddedMatrix matrix(left.size(), right.size());
            add_outer_product(1, left, right, matrix);
            add_outer_product(2, left, right, matrix);
            CHECK(matrix[size].back() == Approx(3 * left[size] * right.back()).epsilon(1e-14));
            CHECK(bilinear_form(left, matrix, right) ==
                  Approx(3 * left_squares * right_squares).epsilon(1e-13));

            // What follows the values must not count.
            std::vector<float> packed(matrix[0].data(), matrix[0].data() + left.size() * size);
            packed.resize(packed.size() + widest_vector, 1);
            right.resize(size + widest_vector, 1);
            CHECK(bilinear_form(left, packed.data(), std::span(right).first(size)) ==
                  Approx(3 * left_squares * right_squares).epsilon(1e-6));
        }
    });
}

TEST_CASE("the one-hour expansion nears the convolution on many units") {
    const std::array<CapacityState, 3> states{{{0, 0.06}, {60, 0.1}, {100, 0.84}}};
    CapacityTable table(20);
    Cumulants capacity;
    for (int unit = 0; unit < 200; ++unit) {
        table.add(states);
        capacity += cumulants_of(states);
    }
    const Shortfall exact(table);
    for (const double load_mw : {17010.0, 17610.0, 18010.0, 18410.0}) {
        const EdgeworthShortfall expanded(capacity, load_mw, 0);
        CHECK(expanded.probability() == Approx(exact.probability(load_mw)).epsilon(0.01));
        CHECK(expanded.expected_mw() == Approx(exact.expected_mw(load_mw)).epsilon(0.01));
    }
    CHECK(EdgeworthShortfall({.mean = 100}, 100, 0).probability() == 0);
    CHECK(EdgeworthShortfall({.mean = 100}, 101, 0).expected_mw() == 1);
}
