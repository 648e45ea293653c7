#pragma once

#include "scenario/bus_view.hpp"

namespace meritsweep::two_settlement {

/// Where the rows of the user's files went.
struct FileOrder {
    std::vector<std::size_t> buses;
    std::vector<std::size_t> lines;
    std::vector<std::size_t> units;
};

/// Sorts buses by name, and lines and units by their data in these `hours` and only then by name. A search
/// that stops within a gap finds what its path leads to, so it must see one program for any order of rows.
FileOrder put_in_standard_order(BusView& view, HourRange hours);

}  // namespace meritsweep::two_settlement
