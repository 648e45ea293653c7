#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>

#include "core/parameter.hpp"

namespace meritsweep {

/// A long piece of an evaluation, such as a simulation of many years, in parts that any rank can compute.
/// The parts, and what they are combined into, depend only on the question and on the parameters through
/// `stage`. So points that differ in later stages share the sum.
struct Sum {
    std::string question;  ///< Bytes that only the model understands.
    std::uint64_t parts = 0;
    Stage stage = Stage::costly;
};

/// Makes one answer of a sum's parts. If the answer is already known, it is not called at all.
class Combiner {
public:
    virtual ~Combiner() = default;

    /// Called in the parts' order.
    virtual void add(std::string_view part) = 0;
    virtual std::string finish() = 0;
};

/// Gives a part's bytes from its number.
using PartMaker = std::function<std::string(std::uint64_t)>;

/// How a sweep comes by the answer of a sum. It may leave by an exception that is no `std::exception`, to
/// have the parts computed elsewhere; the evaluation is then made again from its start.
using Summation = std::function<std::string(const Sum&, const PartMaker&, Combiner&)>;

}  // namespace meritsweep
