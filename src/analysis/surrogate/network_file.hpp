#pragma once

#include <string>
#include <string_view>

#include "analysis/surrogate/surrogate.hpp"

namespace meritsweep {

/// The text of a network file (docs/surrogate.md), which reads back to the same bits. Each line of
/// `comment` is kept as a comment.
std::string network_text(const Surrogate& surrogate, const std::string& comment);

/// Throws InputError, naming `file` and the line, if the text is damaged or of a newer version.
Surrogate parse_network(std::string_view text, const std::string& file);

}  // namespace meritsweep
