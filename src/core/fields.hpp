#pragma once

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <new>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/table.hpp"

namespace meritsweep {

// A table is declared as a struct of fields, and filled by their names:
//
//     struct PriceRow {
//         static constexpr TableHeading heading{"hourly", "The price of each hour."};
//         WholeKey hour{"hour", "Hour"};
//         Number price{"price", "Price", "$/MWh"};
//     };
//     result.add(PriceRow{.hour = 1, .price = 42.0});
//
// A field that is not named stays empty. A struct may hold other such structs, but nothing else.

/// A column's declaration, or a value for it.
struct AnyField {
    Cell cell;
    const char* name = "";
    const char* label = "";  ///< "{}" stands for the subject that `columns_of` is given.
    const char* unit = "";
    const Condition* only_with = nullptr;
    ColumnType type = ColumnType::number;
    bool is_key = false;
    std::span<const std::string_view> choices;
};

template <ColumnType type, bool is_key>
struct Field {
    constexpr Field(const char* name, const char* label, const char* unit = "",
                    const Condition* only_with = nullptr)
        : any{{}, name, label, unit, only_with, type, is_key} {}

    /// A text that is always one of `choices`.
    constexpr Field(const char* name, const char* label,
                    std::span<const std::string_view> choices) requires(type == ColumnType::text)
        : any{{}, name, label, "", nullptr, type, is_key, choices} {}

    template <class T>
    requires(type == ColumnType::text ? std::convertible_to<T, std::optional<std::string_view>>
                                      : std::convertible_to<T, std::optional<double>>) Field(const T& value)
        : any{Cell(value)} {}

    AnyField any;
};

using Number = Field<ColumnType::number, false>;
using Whole = Field<ColumnType::whole, false>;
using Text = Field<ColumnType::text, false>;
using NumberKey = Field<ColumnType::number, true>;
using WholeKey = Field<ColumnType::whole, true>;
using TextKey = Field<ColumnType::text, true>;

struct TableHeading {
    const char* name;
    const char* help;
    bool on_request = false;
    const char* subject = "";
    const Condition* unasked_with = nullptr;
};

template <class Row>
using FieldsOf = std::array<AnyField, sizeof(Row) / sizeof(AnyField)>;

template <class Row>
FieldsOf<Row> fields_of(const Row& row) {
    return std::bit_cast<FieldsOf<Row>>(row);
}

/// Where each cell lies in the row. A copy of the fields would take longer than writing them.
template <class Row>
auto cells_of(const Row& row) {
    static_assert(offsetof(AnyField, cell) == 0);
    std::array<const Cell*, std::tuple_size_v<FieldsOf<Row>>> cells;
    const std::span bytes = std::as_bytes(std::span(&row, 1));
    for (std::size_t i = 0; i < cells.size(); ++i)
        cells[i] = std::launder(reinterpret_cast<const Cell*>(&bytes[i * sizeof(AnyField)]));
    return cells;
}

std::vector<Column> columns_from(std::span<const AnyField> fields, const std::string& prefix,
                                 const std::string& subject);

template <class Row>
std::vector<Column> columns_of(const std::string& prefix = "", const std::string& subject = "") {
    return columns_from(fields_of(Row{}), prefix, subject);
}

template <class... Rows>
std::vector<TableSpec> tables_of() {
    return {{Rows::heading.name, Rows::heading.help, columns_of<Rows>("", Rows::heading.subject),
             Rows::heading.on_request, Rows::heading.unasked_with}...};
}

/// The items of all the parts, in order.
template <class T>
std::vector<T> joined(std::initializer_list<std::vector<T>> parts) {
    std::vector<T> all;
    for (const auto& part : parts) all.insert(all.end(), part.begin(), part.end());
    return all;
}

}  // namespace meritsweep
