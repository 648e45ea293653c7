#pragma once

#include <algorithm>
#include <deque>
#include <functional>
#include <numeric>
#include <span>
#include <vector>

namespace meritsweep::adequacy {

/// How to build a table for each of several subsets of some items, such as the units in service in each week.
/// Neighbouring subsets share the work on the items that they have in common.
template <class Table>
struct SubsetRecipe {
    using Visit = std::function<void(std::size_t subset, Table&)>;

    std::vector<std::size_t> items;  ///< In the order in which to add them.
    Table empty;
    std::function<bool(std::size_t subset, std::size_t item)> includes;
    std::function<void(Table&, std::size_t item)> add;

    /// Visits these subsets in order. Only a logarithmic number of tables is held at once.
    void build(std::span<const std::size_t> subsets, const Visit& visit) const {
        if (subsets.empty()) return;
        std::deque<Table> by_depth{empty};
        build(subsets, items, by_depth, 0, visit);
    }

private:
    void build(std::span<const std::size_t> subsets, const std::vector<std::size_t>& open,
               std::deque<Table>& by_depth, std::size_t depth, const Visit& visit) const {
        std::vector<std::size_t> undecided;
        for (const std::size_t item : open) {
            const auto has_it = [&](std::size_t subset) { return includes(subset, item); };
            if (std::ranges::all_of(subsets, has_it)) {
                add(by_depth[depth], item);
            } else if (std::ranges::any_of(subsets, has_it)) {
                undecided.push_back(item);
            }
        }
        if (subsets.size() == 1) return visit(subsets.front(), by_depth[depth]);
        if (by_depth.size() == depth + 1) by_depth.push_back(empty);
        by_depth[depth + 1] = by_depth[depth];
        build(subsets.first(subsets.size() / 2), undecided, by_depth, depth + 1, visit);
        build(subsets.subspan(subsets.size() / 2), undecided, by_depth, depth, visit);
    }
};

/// Each subset's table, with the `Sums` that answer from it. They are kept if they fit in memory, and
/// otherwise built again whenever they are wanted.
template <class Table, class Sums>
class SubsetTables {
public:
    using Build =
        std::function<void(std::span<const std::size_t>, const typename SubsetRecipe<Table>::Visit&)>;
    using Visit = std::function<void(std::size_t subset, const Table&, Sums&)>;

    SubsetTables(std::size_t subsets, double levels)
        : subsets_(subsets), are_kept_(fit_in_memory(subsets, levels)) {}

    static bool fit_in_memory(std::size_t subsets, double levels) {
        return subsets == 1 || static_cast<double>(subsets) * levels <= 5e6;
    }

    void for_each(std::span<const std::size_t> wanted, const Build& build, const Visit& visit) {
        if (wanted.empty()) return;
        if (!are_kept_) {
            Sums sums;
            return build(wanted, [&](std::size_t subset, const Table& table) {
                sums.assign(table);
                visit(subset, table, sums);
            });
        }
        if (places_.empty()) keep_all(build);
        for (const std::size_t subset : wanted)
            visit(subset, tables_[places_[subset]], sums_[places_[subset]]);
    }

private:
    void keep_all(const Build& build) {
        std::vector<std::size_t> all(subsets_);
        std::iota(all.begin(), all.end(), 0);
        std::vector<std::size_t> places(subsets_);
        build(all, [&](std::size_t subset, Table& table) {
            places[subset] = tables_.size();
            sums_.emplace_back().assign(subsets_ == 1 ? tables_.emplace_back(std::move(table))
                                                      : tables_.emplace_back(table));
        });
        places_ = std::move(places);
    }

    std::size_t subsets_;
    bool are_kept_;
    std::vector<std::size_t> places_;
    std::deque<Table> tables_;
    std::deque<Sums> sums_;  ///< They may point into `tables_`.
};

}  // namespace meritsweep::adequacy
