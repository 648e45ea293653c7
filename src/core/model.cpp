#include "core/model.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"

namespace meritsweep {

std::string_view to_text(Status status) {
    if (status == Status::ok) return "ok";
    return status == Status::no_equilibrium ? "no_equilibrium" : "failed";
}

Result::Result(const ModelSpec& spec, const std::vector<std::string>& wanted)
    : spec_(&spec), headlines_(spec.headlines.size()) {
    for (const auto& table : spec.tables) {
        if (std::ranges::count(wanted, table.name) > 0) tables_.emplace_back(table);
    }
}

std::size_t Result::headline_position(std::string_view name) const {
    const auto found = std::ranges::find(spec_->headlines, name, &Column::name);
    if (found == spec_->headlines.end()) {
        throw std::logic_error(fmt::format("{} does not declare the headline {}", spec_->name, name));
    }
    return static_cast<std::size_t>(found - spec_->headlines.begin());
}

void Result::set_headline(std::string_view name, std::optional<double> value) {
    if (value && !std::isfinite(*value))
        throw EvaluationError(fmt::format("{} is not a finite number", name));
    headlines_[headline_position(name)] = value;
}

std::optional<double> Result::headline(std::string_view name) const {
    return headlines_[headline_position(name)];
}

const Table* Result::table(std::string_view name) const {
    for (const auto& table : tables_) {
        if (table.spec().name == name) return &table;
    }
    if (std::ranges::count(spec_->tables, name, &TableSpec::name) == 0) {
        throw std::logic_error(fmt::format("{} does not declare the table {}", spec_->name, name));
    }
    return nullptr;
}

Table* Result::table(std::string_view name) {
    return const_cast<Table*>(std::as_const(*this).table(name));
}

void Result::note(std::string text) {
    if (std::ranges::count(notes_, text) == 0) notes_.push_back(std::move(text));
}

}  // namespace meritsweep
