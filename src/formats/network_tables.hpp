#pragma once

#include <map>
#include <string>
#include <vector>

#include "formats/sections.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {

// What reading a user's network and reading RTS-GMLC have in common.

/// The positions of things that tables refer to by name.
class NameIndex {
public:
    /// `noun` says what they are, for messages: "bus".
    explicit NameIndex(std::string noun) : noun_(std::move(noun)) {}

    /// Takes the next name from a cell. Refuses an empty or repeated one.
    std::string add(const InputTable& table, std::size_t row, std::size_t column);
    void add(const std::string& name) { positions_.emplace(name, positions_.size()); }

    /// The exact spelling comes before one in another letter case.

    std::optional<std::size_t> find(std::string_view name) const;

    bool empty() const { return positions_.empty(); }

    /// Refuses an unknown name, saying that `owner` gave it: "line A1".
    std::size_t at(std::string_view name, const Location& where, const std::string& owner) const;

private:
    std::string noun_;
    std::map<std::string, std::size_t, std::less<>> positions_;
};

/// Those of `items`, by their names.
template <class Items>
NameIndex index_of(const Items& items, std::string noun) {
    NameIndex index(std::move(noun));
    for (const auto& item : items) index.add(item.name);
    return index;
}

/// The bus that a cell names, if it is not empty and the system has buses. Refuses an unknown one, which
/// `owner` gave.
std::optional<std::size_t> named_bus(const InputRow& row, const InputColumn& column, const NameIndex& buses,
                                     const std::string& owner);

/// Adds the table's lines.
void read_lines(const InputTable& table, const LineColumns& columns, System& system);

/// Turns the buses' weights into shares of their zone's load. Refuses a zone that has no weight.
void share_out_load(const Location& where, System& system);

struct CostPoint {
    double output_mw = 0;
    double cost_per_h = 0;
    Location where;
    double fuel_per_h = 0;
};

/// Sets the unit's output limits and running costs. Refuses a curve that does not rise in output or is not
/// convex.
void set_cost_curve(Operation& unit, const std::string& name, const std::vector<CostPoint>& points);

/// Hours, rounded up to a whole number from 1.
int whole_hours(double hours);

}  // namespace meritsweep
