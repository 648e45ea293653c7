#pragma once

#include <string>
#include <vector>

#include "report/figures/spec.hpp"

/// Settings that match nothing. Without a word on them, a figure would look whole and lack a curve.
namespace meritsweep::figures {

/// One for each value of a filter, or one for its range. `entry` is the filter as the job has it.
void seek_filter(const Node& entry, const Filter& filter, const Study& study, LayerSpec& layer);

/// An entry of `labels`, once the rest of the layer is read.
void seek_label(const Node& entry, const Study& study, LayerSpec& layer);

/// A parameter that the setting `key` names, which does nothing unless it varies in the layer's table.
void seek_variation(const std::string& key, const std::string& parameter, const Location& where,
                    const Study& study, LayerSpec& layer);

struct FigureWarning {
    std::size_t figure;
    Location where;
    std::string text;
};

/// The settings that no layer can match, whatever the sweep gives.
std::vector<FigureWarning> impossible_settings(const std::vector<FigureSpec>& figures);

/// Something open that a layer's rows did not have.
struct Miss {
    const Sought* sought;
    std::string cause;
};

/// The settings that were not impossible, but that no layer met.
std::vector<FigureWarning> unmet_settings(const std::vector<FigureSpec>& figures,
                                          const std::vector<Miss>& misses);

/// A key that only some kinds of layer have a use for.
void seek_use(const Node* key, bool is_used, const std::string& cause, LayerSpec& layer);

/// The names in braces in a label, which only the layer's series and `{y}` fill.
void seek_placeholders(const Node& label, LayerSpec& layer);

}  // namespace meritsweep::figures
