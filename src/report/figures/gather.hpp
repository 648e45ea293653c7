#pragma once

#include <map>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "report/figures/sought.hpp"
#include "report/figures/spec.hpp"
#include "report/figures/tally.hpp"
#include "results/outcome.hpp"
#include "results/row.hpp"

namespace meritsweep::figures {

/// What one `y` column of one series has gathered.
struct Trace {
    Tally tally;
    Selection selection;
    LineFit fit;
};

/// The rows with the same values of a layer's `panels` and `series` columns.
struct Group {
    std::vector<std::string> panel;
    std::vector<std::string> series;
    std::vector<Trace> traces;  ///< One for each of the layer's measures.
};

/// Takes a table's rows one by one, and keeps what a layer draws of them.
class LayerRows {
public:
    /// `spec` must outlive the object. A partial sweep holds parameters at their first values. The figure's
    /// layers share its memory.
    LayerRows(const LayerSpec& layer, const Study& study, bool partial, std::size_t layers_in_figure);

    void start(const std::vector<std::string>& header, std::uint64_t table_rows);
    /// Looks in any row, accepted or not, for the values that the filters name.
    void search(const Row& row);
    bool accepts(const Row& row) const;
    bool accepts_same_rows(const LayerRows& other) const;
    /// Takes a row that it accepts.
    void add(const Row& row);

    /// What the layer sought, and the rows so far did not have.
    std::vector<Miss> misses() const;

    /// Whether rows are kept one by one rather than added up.
    bool keeps_rows() const;

    const LayerSpec* spec;
    std::vector<Group> groups;
    std::vector<std::string> x_texts;
    double least_x = std::numeric_limits<double>::infinity();
    double greatest_x = -std::numeric_limits<double>::infinity();
    std::vector<Setting> held;               ///< Only those that can change the layer's values.
    std::vector<std::string> combined_over;  ///< Columns that tell apart rows which the layer combines.
    std::string problem;                     ///< Why the layer's `file` could not be read.
    bool sampled = false;                    ///< `at_most` left rows out.
    bool overflowed = false;  ///< Rows were left out for being in too many series, panels or categories.

private:
    /// Where a field's value is found.
    struct Source {
        std::size_t column = 0;
        const std::string* constant = nullptr;

        std::string_view text(const Row& row) const {
            return constant != nullptr ? *constant : row.text(column);
        }
        double number(const Row& row) const;
    };

    /// For a value of a filter that no row has had yet.
    struct Search {
        const Sought* sought;
        Source source;
        std::vector<std::string> others;  ///< The first few values that came in its place.
        std::string last;
    };

    Group* group_of(const Row& row);
    bool read_x(const Row& row, Reading& reading);
    void look_for_hidden_keys(const Row& row, const Group& group);
    void bound_memory();

    std::vector<Filter> filters_;
    std::vector<Source> filter_sources_;
    std::vector<Search> searches_;
    std::vector<Source> key_sources_;
    std::vector<std::vector<Source>> measure_sources_;  ///< Value; then low and high, or error.
    Source x_source_;
    std::uint64_t highest_lot_ = std::numeric_limits<std::uint64_t>::max();
    std::unordered_map<std::string, std::size_t> group_places_;
    std::map<std::vector<std::string>, std::size_t> series_in_panel_;
    std::unordered_map<std::string, std::size_t> text_places_;
    std::vector<std::pair<std::size_t, std::string>> key_columns_;
    std::map<std::pair<std::ptrdiff_t, std::string>, std::vector<std::string>> first_rows_;
    std::string key_;
    std::uint64_t readings_ = 0;
    std::size_t limit_ = 0;
    std::size_t most_kept_;
};

/// Feeds the layers from their tables, reading each table once.
void gather(const std::vector<LayerRows*>& layers, const Outcome& outcome);

}  // namespace meritsweep::figures
