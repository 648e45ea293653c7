#include "numerics/level_window.hpp"

#include <algorithm>
#include <cstring>

#include "numerics/level_kernels.hpp"

namespace meritsweep {
namespace {

std::size_t block_start(std::size_t level) {
    return level / levels_per_block * levels_per_block;
}

std::size_t block_end(std::size_t level) {
    return block_start(level + levels_per_block - 1);
}

std::ptrdiff_t with_sign(std::size_t level) {
    return static_cast<std::ptrdiff_t>(level);
}

}  // namespace

std::size_t LevelWindow::position(std::size_t level) const {
    return static_cast<std::size_t>(with_sign(level) - origin_);
}

std::span<const double> LevelWindow::values() const {
    if (first_ == end_) return {};
    return {&stored_[position(first_)], end_ - first_};
}

void LevelWindow::make_room(std::ptrdiff_t low, std::ptrdiff_t high) {
    if (low >= origin_ && high <= origin_ + with_sign(stored_.size())) return;
    const std::size_t width = end_ - first_;
    const std::size_t from = width > 0 ? position(first_) : 0;
    const auto needed = static_cast<std::size_t>(high - low);
    if (stored_.size() < needed + needed / 8) {
        stored_.reserve(needed + needed / 2);
        stored_.resize(needed + needed / 2);
    }
    origin_ = low;
    if (width == 0) return;
    double* const values = stored_.data();
    const std::size_t to = position(first_);
    std::memmove(values + to, values + from, width * sizeof(double));
    if (to < from) {
        std::fill(values + std::max(from, to + width), values + from + width, 0.0);
    } else {
        std::fill(values + from, values + std::min(to, from + width), 0.0);
    }
}

std::span<double> LevelWindow::open(std::size_t first, std::size_t end, std::size_t margin) {
    first = block_start(first);
    end = block_end(end);
    const bool is_empty = first_ == end_;
    const std::size_t new_first = is_empty ? first : std::min(first, first_);
    const std::size_t new_end = is_empty ? end : std::max(end, end_);
    make_room(with_sign(block_start(new_first)) - with_sign(block_end(margin)),
              with_sign(block_end(new_end)));
    first_ = new_first;
    end_ = new_end;
    return {stored_.data() + position(first), end - first};
}

void LevelWindow::narrow(std::size_t first, std::size_t end) {
    if (first_ == end_) return;
    first = std::clamp(first, first_, end_);
    end = std::clamp(end, first, end_);
    std::fill_n(stored_.data() + position(first_), first - first_, 0.0);
    std::fill_n(stored_.data() + position(end), end_ - end, 0.0);
    first_ = first;
    end_ = end;
}

}  // namespace meritsweep
