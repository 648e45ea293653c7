#include "core/fields.hpp"

namespace meritsweep {

std::vector<Column> columns_from(std::span<const AnyField> fields, const std::string& prefix,
                                 const std::string& subject) {
    std::vector<Column> columns;
    for (const AnyField& field : fields) {
        std::string label = field.label;
        if (const auto at = label.find("{}"); at != std::string::npos) label.replace(at, 2, subject);
        columns.push_back({prefix + field.name, label, field.unit,
                           field.only_with != nullptr ? *field.only_with : Condition(), field.type,
                           field.is_key});
        columns.back().choices.assign(field.choices.begin(), field.choices.end());
    }
    return columns;
}

}  // namespace meritsweep
