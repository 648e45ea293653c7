#include "analysis/surrogate/network_file.hpp"

#include <cstdint>
#include <cstdlib>

#include "core/error.hpp"

/// Any bytes are refused as bad input, or give a network that predicts and that survives being saved.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace meritsweep;
    Surrogate surrogate;
    try {
        surrogate = parse_network({reinterpret_cast<const char*>(data), size}, "network.txt");
    } catch (const InputError&) {
        return 0;
    }
    predict(surrogate, std::vector(surrogate.inputs.size(), 1.0));
    if (parse_network(network_text(surrogate, ""), "network.txt") != surrogate) std::abort();
    return 0;
}
