#include "analysis/surrogate/network_file.hpp"

#include "core/text.hpp"
#include "target.hpp"

using namespace meritsweep;

namespace {

/// Hardly any changed file would pass its checksum, so one that has none is given the right one.
std::string with_checksum(std::string_view text) {
    if (text.find("checksum") != std::string_view::npos) return std::string(text);
    std::string counted_lines;
    for (const auto& line : split(text, '\n')) {
        const std::string_view content = trimmed(line);
        if (!content.empty() && !content.starts_with('#')) counted_lines.append(content) += '\n';
    }
    return std::string(text) + "\nchecksum " + content_hash(counted_lines);
}

}  // namespace

/// Any bytes are refused as bad input, or give a network that predicts and that survives being saved.
int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    Surrogate surrogate;
    try {
        surrogate = parse_network(with_checksum(fuzz::as_text(data, size)), "network.txt");
    } catch (const InputError&) {
        return 0;
    }
    predict(surrogate, std::vector(surrogate.inputs.size(), 1.0));
    fuzz::require(parse_network(network_text(surrogate, ""), "network.txt") == surrogate);
    return 0;
}
