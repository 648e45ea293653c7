#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "core/parts.hpp"
#include "models/adequacy/simulation.hpp"
#include "models/adequacy/tally.hpp"

namespace meritsweep::adequacy {

/// Has a sum's parts computed, on any ranks.
using InParts = std::function<std::string(const Sum&, Combiner&)>;

/// One run of each year in a search for a capacity, and its weight.
struct Term {
    bool is_without = false;            ///< Of the system without the resource that is valued.
    std::vector<double> extra_load_mw;  ///< By zone.
    double weight = 1;
};

/// What is asked of some years: with no terms their `Tally`, and else the moments of a weighted sum of an
/// index.
struct Question {
    std::uint64_t first_year = 0;
    std::uint64_t end_year = 0;
    std::uint64_t years_in_a_part = 1;
    std::vector<Term> terms;
    Measure measure;
};

/// Simulates `samples` years or, given a `precision`, as many as bring the standard error of the unserved
/// energy within that share of it. The years come in rounds, whose lengths follow from the years before
/// alone.
Findings simulated_findings(const Resources& resources, std::uint64_t samples,
                            std::optional<double> precision, const InParts& in_parts);

/// Over the first `years`, for a search at this stage.
RunningMoments simulated_moments(const Resources& resources, std::uint64_t years, std::vector<Term> terms,
                                 const Measure& measure, const InParts& in_parts);

/// Answers a part of a question. `simulation(is_without)` must give the same objects throughout.
std::string simulate_part(const Question& question, std::uint64_t part, const Resources& resources,
                          const std::function<Simulation&(bool)>& simulation);

}  // namespace meritsweep::adequacy
