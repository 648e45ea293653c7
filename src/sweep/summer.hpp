#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/stopwatch.hpp"
#include "sweep/handover.hpp"

namespace meritsweep {

/// Unwinds an evaluation. It is no `std::exception`, so that a model's own handlers let it pass.
struct HandedOver {
    Handover handover;
};

/// Answers the sums of one model on one system, in a child: from the evaluation before, from the dossier, or
/// by computing the parts while that is quick. Otherwise it throws HandedOver.
class Summer {
public:
    /// Before each evaluation. The dossier must last until that has ended.
    void begin(const Dossier& dossier);

    /// `parameters` is the evaluation's key through the sum's stage.
    std::string answer(const std::string& parameters, const Sum& sum, const PartMaker& make_part,
                       Combiner& combiner);

    /// What a part has taken that was dealt to this child.
    void note_part(double seconds) { part_s_ = seconds; }
    void forget_answers();

private:
    Piece compute(const std::string& key, const Sum& sum, const PartMaker& make_part, Combiner& combiner);
    bool should_hand_over(std::uint64_t parts_left) const;
    const KnownSum* in_dossier(const std::string& key) const;

    const Dossier* dossier_ = nullptr;
    std::map<std::string, Piece> used_;  ///< By this evaluation.
    std::map<std::string, Piece> used_before_;
    std::optional<Stopwatch> since_first_sum_;
    double in_parts_s_ = 0;  ///< Of this evaluation.
    std::optional<double> part_s_;
};

}  // namespace meritsweep
