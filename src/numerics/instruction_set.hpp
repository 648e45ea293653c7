#pragma once

#include <cstdint>
#include <string>

namespace meritsweep {

/// The instruction sets that the vector kernels can use on this processor, a bit each, the best lowest.
std::int64_t available_instruction_sets();

/// Makes every kernel use the best of `sets`, which must all be available.
void use_instruction_sets(std::int64_t sets);

/// The name of the best of `sets`: "AVX2".
std::string best_instruction_set(std::int64_t sets);

}  // namespace meritsweep
