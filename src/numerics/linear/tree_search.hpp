#pragma once

#include <cstdint>
#include <optional>

#include "numerics/linear/simplex.hpp"

namespace meritsweep::linear {

/// The simplex iterations that are left to all the searches of one program. They are counted where Clp makes
/// them, so those of trial branches, cuts and dives are among them.
struct Allowance {
    std::int64_t iterations = 0;

    bool is_spent() const { return iterations <= 0; }
};

enum class Tactic {
    thorough,  ///< Cuts, dives, and trials before each branch.
    finding,   ///< For a good solution soon.
    proving,   ///< For a higher bound, where a good solution is known.
    cautious,  ///< Without cuts, heuristics or scaling.
};

/// Whether the solution is proven within that share of the optimum.
bool is_within(const ProgramSolution& solution, double relative_gap);

/// Cbc's search below a program's solved relaxation, with its answers checked.
class TreeSearch {
public:
    /// Of the program with these `variables` in place of its own. It and `allowance` must outlive the object.
    TreeSearch(const LinearProgram& program, std::vector<Variable> variables, Allowance& allowance);

    const ProgramSolution& relaxed() const { return relaxed_; }

    /// Of the rows that are left once the fixed variables are gone.
    std::size_t size() const { return reduced_ ? reduced_->kept_rows.size() : 0; }

    /// Raises the solved relaxation by the rows of a `Tightened` program, and then by rounds of cuts.
    void tighten(const LinearProgram& tight);

    /// Nothing if Cbc's answer fails a check. It starts from `known`, if that is a solution.
    std::optional<ProgramSolution> run(Tactic tactic, const SearchLimits& limits,
                                       const ProgramSolution& known);

private:
    std::optional<ProgramSolution> confirmed(const ProgramSolution& claimed, double bound) const;

    const LinearProgram& program_;
    Allowance& allowance_;
    std::optional<Reduced> reduced_;
    Simplex simplex_;
    ProgramSolution relaxed_;
};

}  // namespace meritsweep::linear
