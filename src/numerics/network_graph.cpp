#include "numerics/network_graph.hpp"

#include <algorithm>
#include <numeric>

namespace meritsweep {
namespace {

/// Islands that grow as branches are added. Each is known by its first node.
class GrowingIslands {
public:
    explicit GrowingIslands(std::size_t nodes) : earlier_(nodes) {
        std::iota(earlier_.begin(), earlier_.end(), 0);
    }

    std::size_t of(std::size_t node) {
        while (earlier_[node] != node) node = earlier_[node] = earlier_[earlier_[node]];
        return node;
    }

    /// False if its ends were on one island already.
    bool join(const Branch& branch) {
        const std::size_t from = of(branch.from);
        const std::size_t to = of(branch.to);
        earlier_[std::max(from, to)] = std::min(from, to);
        return from != to;
    }

private:
    std::vector<std::size_t> earlier_;
};

std::size_t far_end(const Branch& branch, std::size_t node) {
    return branch.from == node ? branch.to : branch.from;
}

/// The branch `closing`, and the way back from its end over the fewest of the branches `at` each node.
std::vector<CycleTerm> cycle_through(std::size_t closing, const std::vector<Branch>& branches,
                                     const std::vector<std::vector<std::size_t>>& at) {
    const Branch& own = branches[closing];
    const std::size_t unreached = branches.size();
    std::vector<std::size_t> reached_by(at.size(), unreached);
    reached_by[own.from] = closing;
    std::vector<std::size_t> queue{own.from};
    for (std::size_t next = 0; reached_by[own.to] == unreached; ++next) {
        const std::size_t node = queue[next];
        for (const std::size_t i : at[node]) {
            const std::size_t other = far_end(branches[i], node);
            if (reached_by[other] != unreached) continue;
            reached_by[other] = i;
            queue.push_back(other);
        }
    }
    std::vector<CycleTerm> cycle{{closing, 1}};
    for (std::size_t node = own.to; node != own.from; node = far_end(branches[reached_by[node]], node)) {
        const Branch& branch = branches[reached_by[node]];
        cycle.push_back(
            {reached_by[node], (branch.from == node ? 1 : -1) * branch.reactance / own.reactance});
    }
    return cycle;
}

}  // namespace

std::vector<std::size_t> islands_of(std::size_t nodes, const std::vector<Branch>& branches) {
    GrowingIslands islands(nodes);
    for (const Branch& branch : branches) islands.join(branch);
    std::vector<std::size_t> first(nodes);
    for (std::size_t node = 0; node < nodes; ++node) first[node] = islands.of(node);
    return first;
}

std::vector<std::vector<CycleTerm>> voltage_cycles(std::size_t nodes, const std::vector<Branch>& branches) {
    std::vector<std::size_t> by_reactance(branches.size());
    std::iota(by_reactance.begin(), by_reactance.end(), 0);
    std::ranges::stable_sort(by_reactance, {}, [&](std::size_t i) { return branches[i].reactance; });
    GrowingIslands islands(nodes);
    std::vector<std::vector<std::size_t>> at(nodes);
    std::vector<std::vector<CycleTerm>> cycles;
    for (const std::size_t i : by_reactance) {
        if (!islands.join(branches[i]) && branches[i].reactance > 0)
            cycles.push_back(cycle_through(i, branches, at));
        at[branches[i].from].push_back(i);
        at[branches[i].to].push_back(i);
    }
    return cycles;
}

}  // namespace meritsweep
