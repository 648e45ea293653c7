#include "numerics/instruction_set.hpp"

#include <hwy/targets.h>

namespace meritsweep {

std::int64_t available_instruction_sets() {
    static const std::int64_t sets = hwy::SupportedTargets() & HWY_TARGETS;
    return sets;
}

void use_instruction_sets(std::int64_t sets) {
    hwy::DisableTargets(available_instruction_sets() & ~sets);
    hwy::GetChosenTarget().Update(hwy::SupportedTargets());
}

std::string best_instruction_set(std::int64_t sets) {
    return hwy::TargetName(sets & -sets);
}

}  // namespace meritsweep
