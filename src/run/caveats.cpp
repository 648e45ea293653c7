#include "run/caveats.hpp"

#include <algorithm>

#include "models/catalogue.hpp"
#include "run/left_out.hpp"

namespace meritsweep {

void label_caveats(Study& study) {
    for (ModelSpec& model : study.models) {
        for (const Caveat& caveat : definition_of(model.name).caveats) {
            if (holds_everywhere(caveat.unless, model, study)) continue;
            const bool is_mixed = is_written({.only_with = caveat.unless}, model, study);
            const auto label = [&](std::vector<Column>& columns, const std::string& prefix) {
                for (Column& column : columns) {
                    if (std::ranges::count(caveat.columns, prefix + column.name) > 0)
                        column.label +=
                            ", " + caveat.words + (is_mixed ? " except for " + caveat.unless.value : "");
                }
            };
            label(model.headlines, "");
            for (TableSpec& table : model.tables) label(table.columns, table.name + ".");
        }
    }
}

std::string caveat_in(const std::string& label) {
    for (const ModelDefinition& model : all_models()) {
        for (const Caveat& caveat : model.caveats) {
            if (const std::size_t start = label.find(caveat.words); start != std::string::npos)
                return label.substr(start);
        }
    }
    return "";
}

}  // namespace meritsweep
