#include "core/table.hpp"
#include "target.hpp"

using namespace meritsweep;

/// Any text survives being stored as a cell, and damaged rows are refused with no harm.
int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto text = fuzz::as_text(data, size);
    const TableSpec spec{.columns = {{"text"}, {"number"}}};
    Table table(spec);
    table.add({text, size});
    fuzz::require(table.rows() ==
                  std::vector<std::vector<Value>>{{std::string(text), static_cast<double>(size)}});
    try {
        EncodedRows rows(text);
        for (std::vector<std::string_view> cells; rows.next(cells);) {
            for (const auto token : cells) decode_cell(token);
        }
    } catch (const std::runtime_error&) {
        return 0;
    }
    return 0;
}
