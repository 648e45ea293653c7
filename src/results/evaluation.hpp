#pragma once

#include <string>
#include <vector>

#include "core/model.hpp"

namespace meritsweep {

struct EncodedTable {
    std::string name;
    std::string rows;  ///< As `Table::json` gives them.
};

/// One evaluation of a model, in the form in which it travels and is stored.
struct Evaluation {
    std::string parameters;  ///< Its key: a JSON object of the parameters that are not at their defaults.
    Status status = Status::ok;
    std::string reason;  ///< Why it failed.
    double seconds = 0;
    std::string headlines;  ///< A JSON array, in the order of the model's declaration.
    std::string notes;      ///< One a line.
    std::vector<EncodedTable> tables;

    std::size_t bytes() const {
        std::size_t total = parameters.size() + reason.size() + headlines.size() + notes.size();
        for (const auto& table : tables) total += table.rows.size();
        return total;
    }
};

}  // namespace meritsweep
