#pragma once

#include <concepts>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "core/value.hpp"

namespace meritsweep {

/// What a job must say for something to apply. With no member set, it always does.
struct Condition {
    std::string parameter;   ///< This parameter is given...
    std::string value;       ///< ...and, if this is set, takes this value, or one of "links|lines".
    std::string system_has;  ///< A key of the system file, or "times" if the load's hours have times.

    /// The first is the one to advise.
    std::vector<std::string> values() const;
    bool accepts(const Value& given) const;
};

enum class ColumnType { number, whole, text };

/// "transmission=links or lines".
std::string to_text(const Condition& condition);

struct Column {
    std::string name;
    std::string label;    ///< For an axis and the manual: "Expected price".
    std::string unit;     ///< "$/MWh". `$` stands for the system's currency.
    Condition only_with;  ///< The column is written only for jobs that may fill it.
    ColumnType type = ColumnType::number;
    bool is_key = false;  ///< The keys tell one evaluation's rows apart.
    bool is_late =
        false;  ///< A headline that follows those of all models, so that released ones keep their places.
    int late_rank = 0;  ///< Among the late ones, those of a later release have a higher rank, and follow.
    std::vector<std::string> choices;  ///< All the texts that it can hold, if they are known before a run.
};

/// Moves the late columns to the end.
void put_late_last(std::vector<Column>& columns);

struct TableSpec {
    std::string name;
    std::string help;
    std::vector<Column> columns;
    bool on_request = false;  ///< Costly: written only if the job lists it or a figure draws it.
    const Condition* unasked_with = nullptr;  ///< A job that meets this need not ask.
};

/// One cell on its way into a table. It borrows its text. `Cell{}` and an empty optional are empty.
struct Cell {
    std::variant<std::monostate, double, std::string_view> content;

    Cell() = default;
    template <class Number>
    requires std::integral<Number> || std::floating_point<Number> Cell(Number number)
        : content(static_cast<double>(number)) {}
    Cell(std::optional<double> number) {
        if (number) content = *number;
    }
    Cell(std::nullopt_t /*nothing*/) {}
    Cell(std::optional<std::string_view> text) {
        if (text) content = *text;
    }
    Cell(std::string_view text) : content(text) {}
    Cell(const std::string& text) : content(std::string_view(text)) {}
    Cell(const char* text) : content(std::string_view(text)) {}
};

/// Rows, held as the JSON array of arrays in which they travel and are stored.
class Table {
public:
    /// `spec` must outlive the table.
    explicit Table(const TableSpec& spec) : spec_(&spec) {}

    /// One cell per column. A number that is not finite throws EvaluationError.
    void add(std::span<const Cell* const> row);
    void add(std::span<const Cell> row);
    void add(std::initializer_list<Cell> row) { add(std::span(row.begin(), row.size())); }

    const TableSpec& spec() const { return *spec_; }
    const std::string& json() const& { return json_; }
    std::string json() && { return std::move(json_); }
    std::vector<std::vector<Value>> rows() const;

private:
    const TableSpec* spec_;
    std::string json_ = "[]";
};

/// Walks the rows of `Table::json` without converting their numbers.
class EncodedRows {
public:
    explicit EncodedRows(std::string_view json) : rest_(json.substr(json.empty() ? 0 : 1)) {}

    /// Fills `cells` with the next row's JSON tokens; false after the last row.
    bool next(std::vector<std::string_view>& cells);

private:
    std::string_view rest_;
};

/// The value of one token from EncodedRows.
Value decode_cell(std::string_view token);

}  // namespace meritsweep
