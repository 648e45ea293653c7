#pragma once

#include <cstddef>
#include <vector>

#include "report/figures/spec.hpp"

/// Keys are inherited, so a few lines can ask for a figure that takes hours and gigabytes to draw.
namespace meritsweep::figures {

inline constexpr std::size_t most_layers_in_figure = 400;
inline constexpr std::size_t most_curves_in_figure = 3000;

// What one layer shows of the values that its rows have.
inline constexpr std::size_t most_series = 40;
inline constexpr std::size_t most_panels = 36;

/// Throws InputError if the job's figures are too large to be read.
void check_written_sizes(const Job& job);

/// Throws InputError if the swept values alone give the figure too many panels or curves.
void check_drawn_size(const FigureSpec& figure, const Job& job);

}  // namespace meritsweep::figures
