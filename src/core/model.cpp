#include "core/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/names.hpp"

namespace meritsweep {

std::string_view to_text(Status status) {
    return status_names[static_cast<std::size_t>(status)];
}

Result::Result(const ModelSpec& spec, const std::vector<std::string>& wanted, Summation summation)
    : spec_(&spec), summation_(std::move(summation)), headlines_(spec.headlines.size()) {
    for (const auto& table : spec.tables) {
        if (std::ranges::count(wanted, table.name) > 0) tables_.emplace_back(table);
    }
}

std::string_view local_name(const ModelSpec& model, std::string_view name) {
    const bool is_own =
        name.size() > model.name.size() && name[model.name.size()] == '.' && name.starts_with(model.name);
    return is_own ? name.substr(model.name.size() + 1) : name;
}

const ParameterSpec* find_parameter(const ModelSpec& model, std::string_view name) {
    const auto is_name = [&](const std::string& own) { return same_name(own, name); };
    return std::ranges::any_of(model.own_values, is_name)
               ? nullptr
               : find_parameter(model.parameters, local_name(model, name));
}

void Result::set_headlines(std::string_view prefix, std::string_view first,
                           std::span<const AnyField> fields) {
    const auto start = std::ranges::find_if(spec_->headlines, [&](const Column& column) {
        return column.name.size() == prefix.size() + first.size() && column.name.starts_with(prefix) &&
               column.name.ends_with(first);
    });
    auto position = static_cast<std::size_t>(start - spec_->headlines.begin());
    if (position + fields.size() > headlines_.size()) {
        throw std::logic_error(
            fmt::format("{} does not declare the headline {}{}", spec_->name, prefix, first));
    }
    for (const AnyField& field : fields) {
        if (const auto* value = std::get_if<double>(&field.cell.content)) {
            if (!std::isfinite(*value))
                throw EvaluationError(
                    fmt::format("{} is not a finite number", spec_->headlines[position].name));
            headlines_[position] = *value;
        }
        ++position;
    }
}

const Table* Result::table(std::string_view name) const {
    for (const auto& table : tables_) {
        if (table.spec().name == name) return &table;
    }
    return nullptr;
}

void Result::note(std::string text) {
    if (std::ranges::count(notes_, text) == 0) notes_.push_back(std::move(text));
}

std::string Result::in_parts(const Sum& sum, const PartMaker& make_part, Combiner& combiner) const {
    if (summation_) return summation_(sum, make_part, combiner);
    for (std::uint64_t part = 0; part < sum.parts; ++part) combiner.add(make_part(part));
    return combiner.finish();
}

std::string Model::evaluate_part(const Parameters& /*parameters*/, const std::string& /*question*/,
                                 std::uint64_t /*part*/) {
    throw std::logic_error("the model has no parts");
}

}  // namespace meritsweep
