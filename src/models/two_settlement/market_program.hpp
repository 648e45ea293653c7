#pragma once

#include <map>

#include "models/two_settlement/supply_curve.hpp"
#include "models/two_settlement/unit_constraints.hpp"

namespace meritsweep::two_settlement {

/// A market as a program. Few lines ever bind and surplus is rare, so such a limit enters only once a
/// solution has come near it. Units that need no commitment enter through their bus's supply curve.
class MarketProgram {
public:
    /// Both must outlive the object.
    MarketProgram(const Grid& grid, const Market& market);

    const LinearProgram& program() const { return program_; }

    /// For a hard search. It has the schedules of `program()`, at the same costs.
    Tightened tightened() const;

    bool is_whole(const ProgramSolution& solution) const;

    /// The dispatch and the prices under a solution's commitment, with ties broken by the manual's rules.
    ProgramSolution dispatch(const ProgramSolution& committed) const;

    /// Adds the limits that `solution` comes near. True if it reaches one of them.
    bool add_near_limits(const ProgramSolution& solution);

    /// `priced` is from `dispatch`.
    std::vector<ClearedHour> cleared_hours(const ProgramSolution& priced) const;

    /// The program whose only aim is to fall short of the reserve as little as it can, early hours first.
    LinearProgram for_most_reserve() const;

    /// By unit.
    std::vector<double> reserves_mw(std::size_t t, const ProgramSolution& solution) const;

private:
    using Terms = LinearProgram::Terms;

    struct BusHour {
        SupplyCurve free_units;  ///< Above their least output.
        SupplyCurve plants;
        Terms unit_output;
        Terms injection;  ///< All output and shed load, less surplus.
        std::size_t shed = 0;
        std::size_t surplus = 0;
        bool limits_surplus = false;
    };

    struct Hour {
        std::vector<BusHour> buses;
        std::size_t balance_row = 0;
        std::size_t missing_reserve = 0;  ///< Held at 0.
        std::map<std::size_t, std::size_t> line_rows;
    };

    const Operation& operation(std::size_t unit, std::size_t t) const {
        return grid_.operation(unit, market_.first_hour + t);
    }

    void add_hour(std::size_t t);
    void add_units(std::size_t t);
    void add_reserve(std::size_t t);
    void add_cover(std::size_t t, LinearProgram& program) const;
    void add_counts_of_like_units();
    void limit_line(std::size_t t, std::size_t line);
    bool limit_surplus(std::size_t t, const ProgramSolution& solution);

    bool is_needed(const Jump& jump, const ProgramSolution& solution) const;
    TieRules tie_rules(const ProgramSolution& committed) const;

    std::vector<double> flows(std::size_t t, const ProgramSolution& solution) const;
    void set_outputs(std::size_t t, const ProgramSolution& solution, ClearedHour& hour) const;
    void set_shed_and_surplus(std::size_t t, const ProgramSolution& solution, ClearedHour& hour) const;
    void set_prices(std::size_t t, const ProgramSolution& priced, ClearedHour& hour) const;

    const Grid& grid_;
    const Market& market_;
    LinearProgram program_;
    std::map<std::size_t, std::vector<UnitVariables>> committed_units_;  ///< By unit and hour.
    std::vector<std::size_t> free_units_;
    std::vector<Hour> hours_;
};

}  // namespace meritsweep::two_settlement
