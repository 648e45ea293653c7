#include "formats/unit_fields.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/fields.hpp"
#include "core/names.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

std::vector<std::string> field_names() {
    std::vector<std::string> names;
    for (const auto& column : joined({listed_columns(unit_columns), listed_columns(operation_columns)}))
        names.emplace_back(column.name);
    return names;
}

/// The list in `columns: {name: [a, b]}`, if there is one.
const Node* name_parts(const Node& reference) {
    const Node* columns = reference.is_map() ? reference.find("columns") : nullptr;
    const Node* name = columns != nullptr ? columns->find("name") : nullptr;
    return name != nullptr && name->is_list() ? name : nullptr;
}

}  // namespace

InputTable read_units_table(const Node& reference, Inputs& inputs) {
    Node general = reference;
    if (name_parts(reference) != nullptr) {
        auto& renamed = std::ranges::find(general.children, "columns", &Node::key)->children;
        std::erase_if(renamed, [](const Node& entry) { return entry.key == "name"; });
    }
    return read_table(general, inputs, {"defaults", "technologies"});
}

UnitFields::UnitFields(const InputTable& table, const Node& reference) : table_(table) {
    const auto option = [&](const char* key) { return reference.is_map() ? reference.find(key) : nullptr; };
    const auto fields = field_names();
    if (const Node* parts = name_parts(reference)) {
        for (const auto& header : parts->texts()) {
            const auto column = table.find(header);
            if (!column) {
                parts->fail(fmt::format("{} has no column {}.{}", table.header_location().file, header,
                                        suggestion(header, table.headers())));
            }
            columns_["name"].push_back(*column);
        }
    }
    for (const auto& field : joined({listed_columns(unit_columns), listed_columns(operation_columns)})) {
        if (columns_.contains(field.name)) continue;
        if (const auto column = field.find_in(table)) columns_[field.name] = {*column};
    }
    defaults_ = option("defaults");
    if (defaults_ != nullptr) defaults_->allow_keys(fields);
    technologies_ = option("technologies");
    check_technologies();
}

void UnitFields::check_technologies() const {
    if (technologies_ == nullptr) return;
    std::vector<std::string> present;
    for (std::size_t row = 0; row < table_.rows(); ++row) {
        if (const std::string technology = cell(row, "technology"); !technology.empty())
            add_name(present, technology);
    }
    if (present.empty())
        technologies_->fail("technologies is given, but no unit has one. Add a technology column.");
    std::vector<bool> seen(present.size());
    for (const auto& entry : technologies_->entries()) {
        const auto known = find_name(present, entry.key);
        if (!known)
            entry.fail(fmt::format("technologies lists {}, but no unit has that technology.{}", entry.key,
                                   suggestion(entry.key, present)));
        if (seen[*known])
            entry.fail(fmt::format("{} is listed twice, in two spellings. Keep one.", entry.key));
        seen[*known] = true;
        entry.allow_keys(field_names());
    }
}

std::string UnitFields::cell(std::size_t row, const std::string& field) const {
    const auto found = columns_.find(field);
    if (found == columns_.end()) return {};
    std::string joined;
    for (const std::size_t column : found->second) {
        const auto part = table_.text(row, column);
        if (!joined.empty() && !part.empty()) joined += ' ';
        joined += part;
    }
    return joined;
}

const Node* UnitFields::technology_value(std::size_t row, const std::string& field) const {
    if (technologies_ == nullptr) return nullptr;
    const std::string technology = cell(row, "technology");
    for (const Node& values : technologies_->children) {
        if (same_name(values.key, technology)) return values.find(field);
    }
    return nullptr;
}

const Node* UnitFields::default_value(std::size_t row, const std::string& field) const {
    if (const Node* value = technology_value(row, field)) return value;
    return defaults_ != nullptr ? defaults_->find(field) : nullptr;
}

FieldSource UnitFields::source(std::size_t row, const InputColumn& column) const {
    const std::string field = column.name;
    if (!cell(row, field).empty()) return FieldSource::row;
    if (technology_value(row, field) != nullptr) return FieldSource::technology;
    return default_value(row, field) != nullptr ? FieldSource::defaults : FieldSource::nowhere;
}

std::string UnitFields::text(std::size_t row, const InputColumn& column) const {
    const std::string field = column.name;
    if (std::string own = cell(row, field); !own.empty()) return own;
    const Node* value = default_value(row, field);
    return value != nullptr ? value->text() : "";
}

std::optional<double> UnitFields::number(std::size_t row, const InputColumn& column,
                                         const Range& range) const {
    const std::string field = column.name;
    if (const auto found = columns_.find(field); found != columns_.end()) {
        if (const auto own = table_.optional_number(row, found->second.front(), range)) return own;
    }
    if (const Node* value = default_value(row, field)) return value->number(range);
    return {};
}

std::optional<bool> UnitFields::flag(std::size_t row, const InputColumn& column) const {
    const std::string field = column.name;
    if (const auto found = columns_.find(field); found != columns_.end()) {
        if (const auto own = table_.optional_flag(row, found->second.front())) return own;
    }
    if (const Node* value = default_value(row, field)) return value->flag();
    return {};
}

void UnitFields::require(const InputColumn& column) const {
    const std::string field = column.name;
    if (!columns_.contains(field) && default_value(0, field) == nullptr) table_.require(field);
}

}  // namespace meritsweep
