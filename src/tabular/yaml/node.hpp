#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/error.hpp"
#include "core/range.hpp"

namespace meritsweep {

/// A value in a job or system file, with its place. Every accessor throws InputError, naming the key
/// and the line, if the value is not of the kind asked for.
struct Node {
    enum class Kind { empty, scalar, list, map };

    Kind kind = Kind::empty;
    std::string key;  ///< Its key in the map that holds it; an item of a list has the list's.
    Location where;
    std::string scalar;
    std::vector<Node> children;  ///< In the file's order.

    bool is_scalar() const { return kind == Kind::scalar; }
    bool is_list() const { return kind == Kind::list; }
    bool is_map() const { return kind == Kind::map; }

    const std::string& text() const;
    /// For a title or a label, whose key may stand with nothing after it.
    const std::string& text_or_empty() const { return kind == Kind::empty ? scalar : text(); }
    double number(const Range& range = {}) const;
    std::int64_t whole(const Range& range = {}) const;
    bool flag() const;
    /// The choice as `choices` spells it, or its position there. Letter case does not matter.
    std::string choice(const std::vector<std::string>& choices) const {
        return choices[position_among(choices)];
    }
    std::size_t position_among(const std::vector<std::string>& choices) const;

    /// A list's items, at least one. A single value counts as a list of one.
    std::vector<Node> items() const;
    std::vector<std::string> texts() const;

    /// A map's entries.
    const std::vector<Node>& entries() const;
    /// Null if the map has no such key.
    const Node* find(std::string_view name) const;
    const Node& at(std::string_view name) const;
    /// Refuses any other key of the map, and suggests the nearest.
    void allow_keys(const std::vector<std::string>& names) const;

    [[noreturn]] void fail(const std::string& cause) const;

    /// JSON with every scalar as a string, which `parse_yaml` reads back.
    std::string to_json() const;
};

// For keys that come from no file.
Node scalar_node(std::string key, std::string text);
Node list_node(const std::string& key, const std::vector<std::string>& texts);
Node map_node(std::string key, std::vector<Node> entries);

}  // namespace meritsweep
