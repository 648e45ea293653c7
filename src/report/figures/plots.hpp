#pragma once

#include <string>
#include <vector>

#include "report/figures/layout.hpp"

namespace meritsweep::figures {

/// A figure's numbers, in blocks that gnuplot finds by their index.
class DataFile {
public:
    /// Adds a block, and gives the words that start a plot of it.
    std::string add(const std::string& heading, const std::string& rows);
    const std::string& text() const { return text_; }

private:
    std::string text_;
    int blocks_ = 0;
};

/// The parts of the `plot` command that draws a panel's curves, whose numbers it adds to `data`.
std::vector<std::string> plot_parts(const Panel& panel, const PlacedPanel& placed, const Styles& styles,
                                    DataFile& data);

}  // namespace meritsweep::figures
