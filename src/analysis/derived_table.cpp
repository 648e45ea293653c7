#include "analysis/derived_table.hpp"

#include "core/text.hpp"

namespace meritsweep {

Value cell_value(std::string_view cell) {
    if (cell.empty()) return {};
    const auto number = parse_number(cell);
    if (number && format_number(*number) == cell) return *number;
    return std::string(cell);
}

void DerivedTable::add(std::vector<Value> leading, const std::vector<Value>& rest) {
    if (!writer_) writer_.emplace(*folder_, *study_, layout_);
    leading.insert(leading.end(), rest.begin(), rest.end());
    writer_->add(leading);
}

void DerivedTable::commit(StudyOutcome& outcome) {
    if (writer_) outcome.tables.push_back(writer_->commit());
}

}  // namespace meritsweep
