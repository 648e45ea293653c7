#include "tabular/series/value_sums.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "tabular/inputs.hpp"
#include "tabular/series/subject_words.hpp"
#include "tabular/table/header.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {
namespace {

/// Zones that are fixed shares of one profile, such as 50%, 30% and 20%, may sum to the largest by chance.
bool has_changing_shares(const Series& series, const std::vector<double>& total) {
    return std::ranges::any_of(series.columns, [&](const std::vector<double>& column) {
        double least = 1, most = 0;
        for (std::size_t hour = 0; hour < total.size(); ++hour) {
            if (!(total[hour] > 0)) continue;
            least = std::min(least, column[hour] / total[hour]);
            most = std::max(most, column[hour] / total[hour]);
        }
        return most - least > 0.01;
    });
}

bool stay_within(const std::vector<double>& one, const std::vector<double>& other, double share) {
    return std::ranges::equal(one, other, [&](double a, double b) {
        return !(std::abs(a - b) > share * std::max(std::abs(a), std::abs(b)));
    });
}

}  // namespace

void leave_out_total(Series& series, const SeriesRequest& request, const Location& where, Inputs& inputs) {
    const auto total = series.total();
    const auto names_a_total = [&](const std::string& name) {
        return has_any_word(name, {"total", "sum", "totale", "gesamt", "summe"}) ||
               lower_case(name) == request.subject;
    };
    const bool is_a_power = !request.subject.empty();
    const bool has_one_so_called = is_a_power && std::ranges::count_if(series.names, names_a_total) == 1;
    for (std::size_t i = 0; i < series.columns.size() && series.columns.size() > 1; ++i) {
        const auto is_sum_within = [&](double share) {
            return std::ranges::equal(series.columns[i], total, [&](double value, double all) {
                return std::abs(2 * value - all) <= share / 2 * std::abs(all);
            });
        };
        const auto leave_out = [&] {
            series.columns.erase(series.columns.begin() + static_cast<std::ptrdiff_t>(i));
            series.names.erase(series.names.begin() + static_cast<std::ptrdiff_t>(i));
        };
        // Losses and rounding set a published total a little apart.
        constexpr double with_losses = 0.05, with_rounding = 0.005;
        const std::string& name = series.names[i];
        if (has_one_so_called && names_a_total(name)) {
            if (is_sum_within(with_losses)) {
                inputs.note(where, fmt::format("{} is the sum of the other columns, and is not read.", name));
                leave_out();
                return;
            }
            inputs.warn(where, fmt::format("{} is not the sum of the other columns, and is added to them. "
                                           "Choose with the key `column`.",
                                           name));
        } else if (series.columns.size() > 2 && std::ranges::count(total, 0) < std::ssize(total) &&
                   is_sum_within(is_a_power && total.size() > 1 ? with_losses : 2e-4)) {
            if (is_a_power && is_sum_within(with_rounding) && has_changing_shares(series, total)) {
                inputs.warn(where,
                            fmt::format("{} is the sum of the other columns in every hour, and is not "
                                        "read. If it is no total, list them all under the key `column`.",
                                        name));
                leave_out();
                return;
            }
            inputs.warn(where, fmt::format("the column {} is the sum of the others{}, and all were read. "
                                           "Choose with the key `column`.",
                                           name, is_sum_within(2e-4) ? "" : " to within 5%"));
        }
    }
}

void check_for_twins(const Series& series, const SeriesRequest& request, const Location& where,
                     Inputs& inputs) {
    constexpr std::size_t most_compared = 300;
    const std::size_t count = series.columns.size();
    if (request.subject.empty() || count > most_compared) return;
    for (std::size_t i = 0; i < count; ++i) {
        for (std::size_t j = i + 1; j < count; ++j) {
            const auto &one = series.columns[i], &other = series.columns[j];
            if (!stay_within(one, other, 0.25)) continue;
            const std::string both = listed({series.names[i], series.names[j]});
            if (name_two_measures(series.names[i], series.names[j])) {
                throw InputError(where,
                                 fmt::format("{} would be added up, but their names and values are those "
                                             "of two measures of one {}. Name what to read with the key "
                                             "`column`.",
                                             both, request.subject));
            }
            // Made-up zones are often flat, or copies of each other.
            const bool is_measured =
                one.size() > 2 && one != other && std::ranges::min(one) < std::ranges::max(one);
            if (count == 2 && is_measured && stay_within(one, other, 0.1)) {
                inputs.warn(where,
                            fmt::format("{} are within 10% of each other in every hour, and are added up. "
                                        "If they measure the same, name one with the key `column`; if "
                                        "not, list both.",
                                        both));
            }
        }
    }
}

}  // namespace meritsweep
