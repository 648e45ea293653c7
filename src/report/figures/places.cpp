#include "report/figures/places.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "report/figures/wording.hpp"

namespace meritsweep::figures {

std::vector<Key> in_order(const std::vector<Key>& keys) {
    std::map<std::string, double> arrival;
    std::map<std::vector<std::pair<bool, double>>, Key> sorted;
    for (const auto& key : keys) {
        std::vector<std::pair<bool, double>> rank;
        for (const auto& cell : key) {
            const auto number = parse_number(cell);
            const double place = arrival.emplace(cell, arrival.size()).first->second;
            rank.emplace_back(!number, number.value_or(place));
            rank.emplace_back(false, place);
        }
        sorted.emplace(std::move(rank), key);
    }
    std::vector<Key> distinct;
    distinct.reserve(sorted.size());
    for (auto& entry : sorted) distinct.push_back(std::move(entry.second));
    return distinct;
}

void Places::add(const std::string& text) {
    if (text_places_.emplace(text, texts_.size()).second) texts_.push_back(text);
}

bool Places::suit_cells() const {
    if (has_text() || numbers_.size() < 13) return false;
    double step = std::numeric_limits<double>::infinity();
    for (auto at = std::next(numbers_.begin()); at != numbers_.end(); ++at)
        step = std::min(step, *at - *std::prev(at));
    return (*numbers_.rbegin() - *numbers_.begin()) / step < 10.0 * static_cast<double>(numbers_.size()) &&
           std::ranges::all_of(numbers_, [&](double value) {
               return std::abs(std::remainder(value - *numbers_.begin(), step)) < 1e-6 * step;
           });
}

std::vector<std::string> Places::make_categories() {
    std::vector<std::string> labels;
    for (const double number : numbers_) {
        number_places_.emplace(number, labels.size());
        labels.push_back(std::abs(number) < 1e4 && number == std::trunc(number) ? format_number(number)
                                                                                : rounded(number));
    }
    labels.insert(labels.end(), texts_.begin(), texts_.end());
    return labels;
}

std::optional<double> Places::between(double number) const {
    const auto above = number_places_.lower_bound(number);
    if (above == number_places_.end()) return {};
    if (above->first == number) return above->second;
    if (above == number_places_.begin()) return {};
    return above->second - (above->first - number) / (above->first - std::prev(above)->first);
}

}  // namespace meritsweep::figures
