#include "plan/projection.hpp"

#include <algorithm>
#include <limits>
#include <optional>

#include "core/text.hpp"

namespace meritsweep {
namespace {

std::vector<Setting> with_swept(const Projection& projection) {
    const ModelSpec& model = projection.model();
    auto settings = settings_for(model, projection.study());
    for (const auto& name : swept_parameters(projection.study())) {
        if (follows(model, name)) settings.push_back({std::string(local_name(model, name)), {}});
    }
    return settings;
}

}  // namespace

Projection::Projection(Grid grid, std::size_t model, std::size_t system)
    : grid_(std::move(grid)), model_(model), system_(system) {
    for (const auto& table : this->model().tables) {
        if (std::ranges::count(study().tables, table.name) > 0) tables_.push_back(table.name);
    }
    std::vector<std::optional<Stage>> stages(grid_.dimensions().size());
    for (std::size_t i = 0; i < stages.size(); ++i) {
        const auto& dimension = grid_.dimensions()[i];
        for (const auto& name : dimension.parameters) {
            if (const auto* spec = find_parameter(this->model(), name)) {
                stages[i] = std::min(spec->stage, stages[i].value_or(Stage::cheap));
            }
        }
        if (!stages[i]) continue;
        dimensions_.push_back(i);
        size_ *= dimension.size;
        if (*stages[i] > Stage::costly) group_size_ *= dimension.size;
    }
    by_cost_ = dimensions_;
    std::ranges::stable_sort(by_cost_, {}, [&](std::size_t i) { return *stages[i]; });
    for (const std::size_t i : by_cost_) {
        if (stages[i] <= Stage::costly && grid_.dimensions()[i].size > 1) between_groups_.push_back(i);
    }
}

bool Projection::shares_work_with(const Projection& other) const {
    return model().shares_work && other.model().shares_work && &study() == &other.study() &&
           system_ == other.system_ && between_groups_ == other.between_groups_;
}

std::uint64_t Projection::evaluation_at(const Coordinates& point) const {
    std::uint64_t evaluation = 0;
    for (const std::size_t i : by_cost_) evaluation = evaluation * grid_.dimensions()[i].size + point[i];
    return evaluation;
}

Cursor::Cursor(const Projection& projection)
    : projection_(&projection),
      parameters_(projection.model().parameters, with_swept(projection)),
      bindings_(projection.grid().dimensions().size()),
      places_(bindings_.size(), std::numeric_limits<std::uint64_t>::max()) {
    const ModelSpec& model = projection.model();
    for (const auto& setting : with_swept(projection)) {
        if (const auto* spec = find_parameter(model.parameters, setting.name))
            given_.emplace_back(parameters_.position(setting.name), spec->default_value);
    }
    std::ranges::sort(given_);
    for (const std::size_t dimension : projection.dimensions()) {
        const auto& names = projection.grid().dimensions()[dimension].parameters;
        for (std::size_t i = 0; i < names.size(); ++i) {
            if (find_parameter(model, names[i]) != nullptr)
                bindings_[dimension].push_back({i, parameters_.position(local_name(model, names[i]))});
        }
    }
}

void Cursor::move_to(std::uint64_t evaluation) {
    const auto& order = projection_->dimensions_by_cost();
    for (std::size_t i = order.size(); i-- > 0;) {
        const std::size_t dimension = order[i];
        const std::uint64_t size = projection_->grid().dimensions()[dimension].size;
        const std::uint64_t place = evaluation % size;
        evaluation /= size;
        if (place == places_[dimension]) continue;
        places_[dimension] = place;
        projection_->grid().values(dimension, place, values_);
        for (const auto& binding : bindings_[dimension])
            parameters_.set(binding.position, values_[binding.value]);
    }
}

void Cursor::write_key(Stage last, std::string& key) const {
    key.assign(1, '{');
    for (const auto& [position, usual] : given_) {
        const Value& value = parameters_.values()[position];
        if (value == usual || parameters_.stage_at(position) > last) continue;
        if (key.size() > 1) key += ',';
        append_json_string(key, parameters_.names()[position]);
        key += ':';
        append_json(key, value);
    }
    key += '}';
}

const std::string& Cursor::key() {
    write_key(Stage::cheap, key_);
    return key_;
}

std::string Cursor::key_through(Stage stage) const {
    std::string key;
    write_key(stage, key);
    return key;
}

std::string Cursor::description() const {
    std::vector<std::string> parts;
    if (projection_->study().systems.size() > 1) parts.push_back("system=" + projection_->system().file);
    for (const auto& dimension : bindings_) {
        for (const auto& binding : dimension) {
            parts.push_back(parameters_.names()[binding.position] + "=" +
                            to_text(parameters_.values()[binding.position]));
        }
    }
    return parts.empty() ? "every point" : join(parts, ", ");
}

}  // namespace meritsweep
