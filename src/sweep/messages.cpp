#include "sweep/messages.hpp"

#include <fmt/format.h>

namespace meritsweep {

std::size_t Finished::bytes() const {
    std::size_t total = evaluation.bytes() + part.size();
    if (!handover) return total;
    for (const auto& used : handover->used) total += used.answer ? used.answer->bytes.size() : 0;
    for (const auto& first : handover->first_parts) total += first.bytes.size();
    return total;
}

std::string past_time_limit(double time_limit_s) {
    return fmt::format("it ran longer than time_limit_s, {:g} s", time_limit_s);
}

}  // namespace meritsweep
