#include "numerics/normal_shortfall.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <utility>

#include "numerics/normal.hpp"

// A normal load is smooth on the scale of its standard deviation. So the levels are taken in groups of at
// most half of one, and each group enters through its moments and the Taylor series of the normal
// distribution about its middle. Sixteen terms give 9 digits at eight standard deviations, and all at three.

namespace meritsweep {
namespace {

constexpr std::size_t most_terms = 16;

std::size_t terms_for(std::size_t width) {
    return width == 1 ? 1 : most_terms;
}

/// One group, whose middle is `z` standard deviations below the mean load, in units of the deviation.
/// `ratio` is the group's width over the deviation.
Unmet of_group(std::span<const double> moments, double z, double ratio) {
    const double density = normal_pdf(z);
    // The derivatives in z of E[max(z + Z, 0)] are the normal distribution function, the density, and then
    // the density times Hermite polynomials.
    double of_mean = z * normal_cdf(z) + density;
    double of_probability = normal_cdf(z);
    double next = density;
    double previous = 0;
    double power = 1;
    Unmet unmet;
    for (std::size_t n = 0; n < moments.size(); ++n) {
        unmet.probability += moments[n] * power * of_probability;
        unmet.expected_mw += moments[n] * power * of_mean;
        power *= ratio;
        of_mean = of_probability;
        of_probability = next;
        next = -z * of_probability - static_cast<double>(n) * previous;
        previous = of_probability;
    }
    return unmet;
}

}  // namespace

Unmet unmet_by(double capacity_mw, double mean_mw, double sd_mw) {
    const double excess_mw = mean_mw - capacity_mw;
    if (sd_mw == 0) return excess_mw > tie_tolerance_mw ? Unmet{1, excess_mw} : Unmet{};
    const double z = excess_mw / sd_mw;
    if (z > surely_below_sd) return {1, excess_mw};
    if (z < -never_above_sd) return {};
    const double probability = normal_cdf(z);
    return {probability, excess_mw * probability + sd_mw * normal_pdf(z)};
}

void NormalShortfall::assign(const CapacityTable& table) {
    table_ = &table;
    known_.assign(table);
    moments_.clear();
    groups_.clear();
}

/// What the levels below `below_mw` leave of a load that is surely above them.
Unmet NormalShortfall::surely_unmet(double below_mw, double mean_mw) const {
    const double probability = known_.probability(below_mw);
    return {probability, known_.expected_mw(below_mw) + probability * (mean_mw - below_mw)};
}

const NormalShortfall::Groups& NormalShortfall::groups(double width_mw) {
    auto [entry, is_new] = groups_.try_emplace(width_mw);
    Groups& all = entry->second;
    const auto levels_mw = table_->listed_mw();
    for (std::size_t first = 0, end = 0; is_new && first < levels_mw.size(); first = end) {
        while (end < levels_mw.size() && levels_mw[end] - levels_mw[first] < width_mw) ++end;
        all.first_mw.push_back(levels_mw[first]);
        const double middle_mw = all.middle_mw.emplace_back((levels_mw[first] + levels_mw[end - 1]) / 2);
        std::array<double, most_terms> sums{};
        for (std::size_t i = first; i < end; ++i) {
            const double offset = (middle_mw - levels_mw[i]) / width_mw;
            double term = table_->probabilities()[i];
            for (double& sum : sums) sum += std::exchange(term, term * offset);
        }
        double factorial = 1;
        for (std::size_t n = 0; n < most_terms; factorial *= static_cast<double>(++n))
            all.moments.push_back(sums[n] / factorial);
    }
    return all;
}

Unmet NormalShortfall::at_normal_by_list(double mean_mw, double sd_mw) {
    const double width_mw = std::ldexp(1.0, std::ilogb(sd_mw) - 1);
    const Groups& all = groups(width_mw);
    const auto first = std::ranges::lower_bound(all.first_mw, mean_mw - surely_below_sd * sd_mw - width_mw);
    if (first == all.first_mw.end()) return {known_.probability(mean_mw), known_.expected_mw(mean_mw)};
    const auto levels_mw = table_->listed_mw();
    const auto sure =
        static_cast<std::size_t>(std::ranges::lower_bound(levels_mw, *first) - levels_mw.begin());
    Unmet unmet;
    if (sure > 0) unmet = surely_unmet((levels_mw[sure - 1] + *first) / 2 + tie_tolerance_mw, mean_mw);
    for (auto group = static_cast<std::size_t>(first - all.first_mw.begin());
         group < all.first_mw.size() && all.first_mw[group] < mean_mw + never_above_sd * sd_mw; ++group) {
        const Unmet part = of_group(std::span(all.moments).subspan(group * most_terms, most_terms),
                                    (mean_mw - all.middle_mw[group]) / sd_mw, width_mw / sd_mw);
        unmet.probability += part.probability;
        unmet.expected_mw += part.expected_mw * sd_mw;
    }
    return unmet;
}

const std::vector<double>& NormalShortfall::moments(std::size_t width) {
    auto [entry, is_new] = moments_.try_emplace(width);
    std::vector<double>& sums = entry->second;
    if (!is_new) return sums;
    const auto probabilities = table_->probabilities();
    const std::size_t terms = terms_for(width);
    // (middle - level)^n / n!, in widths, for each place in a group.
    std::vector<std::vector<double>> powers(terms, std::vector<double>(width, 1));
    for (std::size_t n = 1; n < terms; ++n) {
        for (std::size_t i = 0; i < width; ++i) {
            const double offset = 0.5 - (static_cast<double>(i) + 0.5) / static_cast<double>(width);
            powers[n][i] = powers[n - 1][i] * offset / static_cast<double>(n);
        }
    }
    for (std::size_t first = 0; first < probabilities.size(); first += width) {
        for (const auto& power : powers) sums.push_back(dot_levels(probabilities.subspan(first), power));
    }
    return sums;
}

Unmet NormalShortfall::at_normal(double mean_mw, double sd_mw) {
    if (table_->is_listed()) return at_normal_by_list(mean_mw, sd_mw);
    const double step_mw = table_->step_mw();
    const auto levels = static_cast<double>(table_->probabilities().size());
    if (levels == 0) return {};
    const std::size_t width =
        std::bit_floor(static_cast<std::size_t>(std::clamp(sd_mw / step_mw / 2, 1.0, levels)));
    const double width_mw = static_cast<double>(width) * step_mw;
    const double first_mw = static_cast<double>(table_->first_level()) * step_mw;
    const double groups = std::ceil(levels / static_cast<double>(width));
    const auto group_at = [&](double mw) {
        return std::clamp(std::floor((mw - first_mw) / width_mw), 0.0, groups);
    };
    const double first_group = group_at(mean_mw - surely_below_sd * sd_mw);
    const auto end = static_cast<std::size_t>(group_at(mean_mw + never_above_sd * sd_mw + width_mw));

    const double sure_mw = first_mw + first_group * width_mw - step_mw / 2;
    Unmet unmet = surely_unmet(sure_mw, mean_mw);
    const std::span<const double> sums = moments(width);
    const std::size_t terms = terms_for(width);
    for (auto group = static_cast<std::size_t>(first_group); group < end; ++group) {
        const double middle_mw = first_mw + (static_cast<double>(group) + 0.5) * width_mw - step_mw / 2;
        const Unmet part =
            of_group(sums.subspan(group * terms, terms), (mean_mw - middle_mw) / sd_mw, width_mw / sd_mw);
        unmet.probability += part.probability;
        unmet.expected_mw += part.expected_mw * sd_mw;
    }
    return unmet;
}

}  // namespace meritsweep
