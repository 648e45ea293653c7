#pragma once

#include <string>
#include <vector>

#include "report/figures/spec.hpp"

/// The words on a figure: axis labels, legend entries, titles and captions.
namespace meritsweep::figures {

/// "Expected price ($/MWh)". For several columns, the words that their labels share.
std::string axis_label(const std::vector<Column>& columns);

/// A text cell in the words that the layer's `labels` give it.
std::string relabelled(const LayerSpec& layer, const std::string& cell);

/// "Number of firms = 3, cournot": the fields' values. With a `pattern`, that, with each {column} filled in.
std::string values_label(const LayerSpec& layer, const std::vector<Field>& fields,
                         const std::vector<std::string>& values, const std::string& pattern = "");

/// The legend's entry for one `y` column of one series.
std::string curve_label(const PanelSpec& panel, const LayerSpec& layer,
                        const std::vector<std::string>& series, const Measure& measure);

/// "Expected price against hour, by number of firms."
std::string default_caption(const FigureSpec& figure);

/// To about `digits` significant digits, with thousands separated: "12,345.6", "1.2e-07".
std::string rounded(double number, int digits = 6);

void add_once(std::vector<std::string>& texts, const std::string& text);

}  // namespace meritsweep::figures
