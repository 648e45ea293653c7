#pragma once

#include <string_view>
#include <vector>

#include "report/figures/spec.hpp"

namespace meritsweep::figures {

/// The maps that a key may stand in, from the figure inwards.
struct Scope {
    std::vector<const Node*> maps;

    /// The innermost entry with that key; null if there is none.
    const Node* find(std::string_view key) const;
    /// The entries of every map under `key`, where an inner one replaces an outer one of its name.
    std::vector<const Node*> merged(std::string_view key) const;
    bool flag(std::string_view key, bool otherwise = false) const;
    Scope with(const Node& map) const;
};

const std::vector<std::string>& layer_keys();

/// `panels` is the entry that names the columns to make panels of, or null.
LayerSpec read_layer(const Scope& scope, const Node* panels, std::size_t study, const Job& job);

/// Refuses a {name} in `text` that is a column of the layer's table but not one of `fields`.
void check_placeholders(const Node& text, const LayerSpec& layer, const std::vector<Field>& fields);

/// "40.0" may stand in a table as it is, or as the number 40.
std::vector<std::string> spellings_in_tables(const std::string& text);

bool has_field(const std::vector<Field>& fields, std::string_view name);
bool is_swept(const Study& study, std::string_view name);

}  // namespace meritsweep::figures
