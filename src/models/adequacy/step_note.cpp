#include "models/adequacy/step_note.hpp"

#include "models/step_error.hpp"

namespace meritsweep::adequacy {

std::string rough_step_note(double step_mw, const std::vector<LoadYear>& years, const HourlyRisks& risks,
                            const HourlyRisks& coarser) {
    StepError lole;
    StepError unserved;
    for (std::size_t y = 0; y < years.size(); ++y) {
        const double weight = years[y].probability;
        for (std::size_t i = 0; i < risks[y].size(); ++i) {
            lole.add(weight * risks[y][i].lolp, weight * coarser[y][i].lolp);
            unserved.add(weight * risks[y][i].unserved_mw, weight * coarser[y][i].unserved_mw);
        }
    }
    return step_note("adequacy", step_mw, {{"LOLE", lole}, {"unserved energy", unserved}});
}

}  // namespace meritsweep::adequacy
