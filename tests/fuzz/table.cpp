#include <cmath>

#include "tabular/inputs.hpp"
#include "tabular/table/input_table.hpp"
#include "target.hpp"

using namespace meritsweep;

/// Encodings, separators, quotes, headers and numbers.
int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    fuzz::may_refuse([&] {
        Inputs inputs;
        const InputTable table = read_table(fuzz::file_with(fuzz::as_text(data, size)), {}, inputs);
        const Range share = at_least(0).up_to(1);
        for (std::size_t row = 0; row < table.rows(); ++row) {
            for (std::size_t column = 0; column < table.headers().size(); ++column) {
                fuzz::require(is_utf8(table.headers()[column]) && is_utf8(table.text(row, column)));
                if (row > 3 || column > 3) continue;
                fuzz::may_refuse([&] { fuzz::require(share.contains(table.number(row, column, share))); });
            }
        }
        table.find("owner");
        if (const auto column = table.find_numbers("heat_rate", "fuel/MWh"); column && table.rows() > 0)
            fuzz::require(std::isfinite(table.optional_number(0, column).value_or(0)));
        fuzz::require(table.with_empty_rows().rows() >= table.rows());
        table.warn_of_misspelt_columns(inputs);
        table.require("capacity_mw");
    });
    return 0;
}
