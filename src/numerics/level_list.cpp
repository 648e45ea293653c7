#include "numerics/level_list.hpp"

#include <cmath>

#include "numerics/level_kernels.hpp"

namespace meritsweep {

void LevelList::clear() {
    mw_.clear();
    values_.clear();
}

void LevelList::append(double mw, double value) {
    if (std::abs(value) < smallest_probability) return;
    if (!mw_.empty() && mw - mw_.back() < 1e-9 + 1e-14 * mw) {
        values_.back() += value;
    } else {
        mw_.push_back(mw);
        values_.push_back(value);
    }
}

void LevelList::assign_sum(const LevelList& base, const LevelList& other, double shift_mw, double weight,
                           double highest_mw) {
    clear();
    std::size_t own = 0;
    for (std::size_t i = 0; i < other.mw_.size() && other.mw_[i] + shift_mw <= highest_mw; ++i) {
        const double moved_mw = other.mw_[i] + shift_mw;
        for (; own < base.mw_.size() && base.mw_[own] <= moved_mw; ++own)
            append(base.mw_[own], base.values_[own]);
        append(moved_mw, weight * other.values_[i]);
    }
    for (; own < base.mw_.size(); ++own) append(base.mw_[own], base.values_[own]);
}

void LevelList::trim(std::size_t lowest, std::size_t highest) {
    if (lowest + highest >= mw_.size()) return clear();
    for (auto* list : {&mw_, &values_}) {
        list->resize(list->size() - highest);
        list->erase(list->begin(), list->begin() + static_cast<std::ptrdiff_t>(lowest));
    }
}

}  // namespace meritsweep
