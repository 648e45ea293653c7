#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "formats/columns.hpp"
#include "tabular/table/input_table.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {

/// Where a unit's value comes from, the most specific first.
enum class FieldSource { row, technology, defaults, nowhere };

/// Reads the table that `units:` names, leaving to UnitFields the keys that only units have.
InputTable read_units_table(const Node& reference, Inputs& inputs);

/// The fields of a table of units, with a name joined from several columns (`columns: {name: [a, b]}`), and
/// empty cells filled by technology (`technologies`) or for all (`defaults`).
class UnitFields {
public:
    /// `table` and `reference` must outlive the object.
    UnitFields(const InputTable& table, const Node& reference);

    FieldSource source(std::size_t row, const InputColumn& column) const;
    std::string text(std::size_t row, const InputColumn& column) const;
    std::optional<double> number(std::size_t row, const InputColumn& column, const Range& range) const;
    std::optional<bool> flag(std::size_t row, const InputColumn& column) const;

    /// Refuses a table in which nothing could give the field.
    void require(const InputColumn& column) const;

private:
    std::string cell(std::size_t row, const std::string& field) const;
    const Node* technology_value(std::size_t row, const std::string& field) const;
    const Node* default_value(std::size_t row, const std::string& field) const;
    void check_technologies() const;

    const InputTable& table_;
    std::map<std::string, std::vector<std::size_t>> columns_;  ///< Several are joined by spaces.
    const Node* technologies_ = nullptr;
    const Node* defaults_ = nullptr;
};

/// One row of the table of units. Of two ways to give a value, the more specific source wins.
struct UnitRow {
    const InputTable& table;
    const UnitFields& fields;
    std::size_t row;

    FieldSource source(const InputColumn& column) const { return fields.source(row, column); }
    std::string text(const InputColumn& column) const { return fields.text(row, column); }
    std::optional<double> number(const InputColumn& column) const {
        return fields.number(row, column, column.range);
    }
    /// With a narrower range, which the row's other values set.
    std::optional<double> number(const InputColumn& column, const Range& range) const {
        return fields.number(row, column, range);
    }
    std::optional<bool> flag(const InputColumn& column) const { return fields.flag(row, column); }
    Location where() const { return table.where(row); }
    [[noreturn]] void fail(const std::string& cause) const { table.fail(row, cause); }
};

}  // namespace meritsweep
