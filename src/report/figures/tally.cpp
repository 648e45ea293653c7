#include "report/figures/tally.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace meritsweep::figures {

void Totals::add(const Reading& reading) {
    rows += 1;
    x_sum += reading.x;
    if (std::isnan(reading.y)) return;
    values += 1;
    sum += reading.y;
    least = std::min(least, reading.y);
    greatest = std::max(greatest, reading.y);
    low_sum += reading.low;
    high_sum += reading.high;
}

void Totals::add(const Totals& other) {
    rows += other.rows;
    x_sum += other.x_sum;
    values += other.values;
    sum += other.sum;
    least = std::min(least, other.least);
    greatest = std::max(greatest, other.greatest);
    low_sum += other.low_sum;
    high_sum += other.high_sum;
}

void Tally::add(const Reading& reading) {
    if (reading.x_is_text) {
        const auto place = static_cast<std::size_t>(reading.x);
        if (place >= texts_.size()) texts_.resize(place + 1);
        texts_[place].add(reading);
        return;
    }
    numbers_[is_binned() ? std::floor(reading.x / width_) * width_ : reading.x].add(reading);
}

void Tally::shrink(std::size_t limit) {
    if (numbers_.size() <= limit) return;
    const std::map<double, Totals> sorted(numbers_.begin(), numbers_.end());
    const double span = sorted.rbegin()->first - sorted.begin()->first;
    // Each width is a power of two, so that no earlier bin is cut in two.
    width_ = std::exp2(std::ceil(std::log2(2 * span / static_cast<double>(limit))));
    numbers_ = {};
    for (const auto& [x, totals] : sorted) numbers_[std::floor(x / width_) * width_].add(totals);
}

std::vector<Bin> Tally::bins(double width, double top) const {
    std::vector<Bin> bins;
    for (const auto& [start, totals] : std::map<double, Totals>(numbers_.begin(), numbers_.end())) {
        double x = is_binned() ? totals.x_sum / totals.rows : start;
        if (width > 0) {
            const double last = std::ceil(top / width - 1e-9) - 1;
            x = (std::min(std::floor(x / width + 1e-9), last) + 0.5) * width;
        }
        if (bins.empty() || bins.back().x != x) bins.push_back({x});
        bins.back().totals.add(totals);
    }
    for (std::size_t place = 0; place < texts_.size(); ++place) {
        if (texts_[place].rows > 0) bins.push_back({static_cast<double>(place), true, texts_[place]});
    }
    return bins;
}

void Selection::add(const Reading& reading, std::uint64_t lot) {
    ++offered_;
    if (lot <= highest_lot_) kept_.push_back({reading, lot});
}

void Selection::shrink(std::size_t limit) {
    if (kept_.size() <= limit) return;
    std::vector<std::uint64_t> lots;
    lots.reserve(kept_.size());
    for (const auto& kept : kept_) lots.push_back(kept.lot);
    const auto last = lots.begin() + static_cast<std::ptrdiff_t>(limit - 1);
    std::ranges::nth_element(lots, last);
    highest_lot_ = *last;
    std::erase_if(kept_, [&](const Kept& kept) { return kept.lot > highest_lot_; });
    kept_.shrink_to_fit();
}

std::vector<Reading> Selection::readings() const {
    std::vector<Reading> readings;
    readings.reserve(kept_.size());
    for (const auto& kept : kept_) readings.push_back(kept.reading);
    return readings;
}

void LineFit::add(double x, double y) {
    count += 1;
    const double dx = x - mean_x;
    mean_x += dx / count;
    mean_y += (y - mean_y) / count;
    xx += dx * (x - mean_x);
    xy += dx * (y - mean_y);
}

}  // namespace meritsweep::figures
