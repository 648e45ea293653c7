#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "plan/grid.hpp"

namespace meritsweep {

/// A grid as one model on one system sees it: only the dimensions that it reads, so that an evaluation which
/// many points share exists once. Evaluations are numbered with the cheapest dimensions varying fastest.
class Projection {
public:
    /// The grid's study must outlive the projection.
    Projection(Grid grid, std::size_t model, std::size_t system = 0);

    const Grid& grid() const { return grid_; }
    const Study& study() const { return grid_.study(); }
    const SystemSummary& system() const { return study().systems[system_]; }
    const ModelSpec& model() const { return study().models[model_]; }

    /// Those of the study's tables that this model writes.
    const std::vector<std::string>& tables() const { return tables_; }

    /// The dimensions that the model reads, in grid order, and from the slowest to the fastest.
    const std::vector<std::size_t>& dimensions() const { return dimensions_; }
    const std::vector<std::size_t>& dimensions_by_cost() const { return by_cost_; }

    std::uint64_t size() const { return size_; }

    /// How many consecutive evaluations share the model's costly stages.
    std::uint64_t group_size() const { return group_size_; }

    std::uint64_t evaluation_at(const Coordinates& point) const;

    /// Whether both are of the same model on the same system.
    bool shares_model_with(const Projection& other) const {
        return model().name == other.model().name && system().hash == other.system().hash;
    }

    /// Whether both models share work, and each group of this one is at the same costly values as the other's
    /// group of that number.
    bool shares_work_with(const Projection& other) const;

private:
    Grid grid_;
    std::size_t model_;
    std::size_t system_;
    std::vector<std::string> tables_;
    std::vector<std::size_t> dimensions_;
    std::vector<std::size_t> by_cost_;
    std::vector<std::size_t> between_groups_;  ///< The first of those, less any that have one value.
    std::uint64_t size_ = 1;
    std::uint64_t group_size_ = 1;
};

/// The parameters of one evaluation of a projection at a time. Moving changes only what differs.
class Cursor {
public:
    explicit Cursor(const Projection& projection);

    void move_to(std::uint64_t evaluation);
    const Parameters& parameters() const { return parameters_; }

    /// What the store knows the evaluation by. Defaults are left out, so that a new axis through a
    /// default, or a default that is spelt out, finds what is stored.
    const std::string& key();
    /// The same, with only the parameters of `stage` and of the stages before it.
    std::string key_through(Stage stage) const;

    /// The swept values, for a message: "firms=3, beta=0.5".
    std::string description() const;

private:
    struct Binding {
        std::size_t value;     ///< Among the dimension's parameters.
        std::size_t position;  ///< In `parameters_`.
    };

    void write_key(Stage last, std::string& key) const;

    const Projection* projection_;
    Parameters parameters_;
    std::vector<std::pair<std::size_t, Value>>
        given_;                                   ///< The position and default of all that the job gives.
    std::vector<std::vector<Binding>> bindings_;  ///< For each dimension of the grid.
    Coordinates places_;
    std::vector<Value> values_;
    std::string key_;
};

}  // namespace meritsweep
