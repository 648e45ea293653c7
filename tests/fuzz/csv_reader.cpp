#include "results/csv.hpp"
#include "target.hpp"

using namespace meritsweep;

/// Any text survives being written as a cell, and a damaged table is refused with no harm.
int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto bytes = fuzz::as_text(data, size);
    const auto text = bytes.substr(0, bytes.find('\0'));
    std::string table = "text,number\n";
    append_csv_text(table, text);
    std::vector<std::string_view> cells;
    CsvReader written(fuzz::file_with(table + ",1\n"));
    fuzz::require(written.next(cells) && cells[0] == text && !written.next(cells));
    try {
        CsvReader damaged(fuzz::file_with(bytes));
        while (damaged.next(cells)) fuzz::require(cells.size() == damaged.header().size());
    } catch (const std::runtime_error&) {
        return 0;
    }
    return 0;
}
