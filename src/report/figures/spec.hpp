#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "plan/job.hpp"
#include "report/figures/drawing.hpp"
#include "tabular/yaml/node.hpp"

/// The `figures:` key, checked, with every inherited key resolved.
namespace meritsweep::figures {

/// A column of a layer's table, or a parameter that is the same in all its rows.
struct Field : Column {
    std::string constant;  ///< The value of a parameter that the table has no column for.
};

struct Filter {
    Field field;
    std::vector<std::string> values;  ///< As tables spell them. With none, `range` decides.
    Range range;
    bool excludes = false;

    bool keeps(std::string_view cell) const;
};

/// Something that a setting names and a layer should have: a value of `where`, a key of `labels`.
struct Sought {
    enum class Prospect { certain, open, impossible };  ///< As far as it is known before the sweep.

    Location where;
    std::string wording;  ///< "where has bidding: sfe". With `where`, the same in all layers that inherit it.
    std::string text;
    Prospect prospect = Prospect::open;
    std::string cause;           ///< Why it is impossible: "bidding is never that. Did you mean sfe?"
    std::optional<Filter> rows;  ///< Of a value of `where`: the rows that would have it.
    bool is_label = false;
};

/// A column of values, with its interval.
struct Measure {
    Field value;
    std::optional<Field> low;
    std::optional<Field> high;
    std::optional<Field> error;
};

/// A swept parameter that a layer does not show, and two of the values that its filters allow.
struct HeldAxis {
    std::string name;
    Value first;
    Value chosen;
};

/// In the order of `aggregate_names`.
enum class Aggregate { mean, sum, min, max, none };

struct LayerSpec {
    std::size_t study = 0;
    TableSpec table;
    std::string file;  ///< If set, the user's own table, whose columns are not known until it is read.
    Kind kind = Kind::line;
    bool bars_if_text = false;  ///< No kind was asked for.
    std::optional<Field> x;
    std::vector<Measure> measures;  ///< `y`; for a heat map, `z`; for a histogram, `x` again.
    std::vector<Field> series;      ///< For a heat map, `y`.
    std::vector<Field> panels;
    std::vector<Filter> filters;
    std::vector<HeldAxis> held;
    std::optional<Aggregate> aggregate;
    std::size_t bins = 0;
    std::uint64_t at_most = 0;
    bool spread = false;
    bool reference = false;
    bool fit = false;
    std::optional<std::string> label;
    std::string distinction;  ///< What sets it apart from the other layers, for a default label.
    std::map<std::string, std::string> labels;
    std::vector<Sought> sought;
};

struct PanelSpec {
    Panel blank;  ///< With the labels that the user gave, and no curves.
    bool stack = false;
    bool rank = false;
    std::size_t top = 0;
    std::vector<LayerSpec> layers;
};

struct FigureSpec {
    Drawing blank;  ///< With no panels.
    Location where;
    std::vector<PanelSpec> panels;
};

/// Reads a `figures:` list that belongs to `job.studies[study]`. Throws InputError.
std::vector<FigureSpec> read_figures(const Node& figures, std::size_t study, const Job& job);

/// `text` with each run of characters that a figure's name cannot have replaced by a dash.
std::string as_figure_name(std::string_view text);

}  // namespace meritsweep::figures
