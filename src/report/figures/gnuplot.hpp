#pragma once

#include <string>
#include <vector>

namespace meritsweep::figures {

/// One picture to make from the script NAME.gp in `folder`: NAME.FORMAT, beside it.
struct Rendering {
    std::string folder;
    std::string name;
    std::string format;
    bool done = false;
};

/// Runs gnuplot, with no shell and a few at a time. A picture appears whole or not at all, and one that
/// fails leaves no older one in its place. Gives a sentence for each thing that went wrong.
std::vector<std::string> run_gnuplot(std::vector<Rendering>& renderings);

}  // namespace meritsweep::figures
