#include "tabular/yaml/node.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/names.hpp"
#include "core/text.hpp"

namespace meritsweep {
namespace {

std::string name_of(const Node& node) {
    return node.key.empty() ? "the file" : node.key;
}

[[noreturn]] void expected(const Node& node, const std::string& wanted) {
    std::string found = "empty";
    if (node.is_scalar()) found = fmt::format("\"{}\"", node.scalar);
    if (node.is_list()) found = node.children.empty() ? "an empty list" : "a list";
    if (node.is_map()) found = "a set of keys";
    node.fail(fmt::format("{} is {}, but it must be {}.", name_of(node), found, wanted));
}

double checked_number(const Node& node, const Range& range, bool whole) {
    const auto number = node.is_scalar() ? parse_number(node.scalar) : std::nullopt;
    if (!number) expected(node, describe(range, whole));
    if (!range.contains(*number) || (whole && !is_exactly_whole(*number))) {
        node.fail(out_of_range(node.key, *number, range, whole));
    }
    return *number;
}

}  // namespace

const std::string& Node::text() const {
    if (!is_scalar()) expected(*this, "a single value");
    return scalar;
}

double Node::number(const Range& range) const {
    return checked_number(*this, range, false);
}

std::int64_t Node::whole(const Range& range) const {
    return static_cast<std::int64_t>(checked_number(*this, range, true));
}

bool Node::flag() const {
    const auto value = is_scalar() ? parse_flag(scalar) : std::nullopt;
    if (!value) expected(*this, "true or false");
    return *value;
}

std::size_t Node::position_among(const std::vector<std::string>& choices) const {
    if (!is_scalar()) expected(*this, one_of(choices));
    if (const auto position = find_name(choices, scalar)) return *position;
    fail(fmt::format("{} cannot be \"{}\".{}", key, scalar, suggestion(scalar, choices)));
}

Node scalar_node(std::string key, std::string text) {
    return {.kind = Node::Kind::scalar, .key = std::move(key), .scalar = std::move(text)};
}

Node list_node(const std::string& key, const std::vector<std::string>& texts) {
    Node list{.kind = Node::Kind::list, .key = key};
    for (const auto& text : texts) list.children.push_back(scalar_node(key, text));
    return list;
}

Node map_node(std::string key, std::vector<Node> entries) {
    return {.kind = Node::Kind::map, .key = std::move(key), .children = std::move(entries)};
}

std::vector<Node> Node::items() const {
    if (is_scalar() || is_map()) return {*this};
    if (children.empty()) expected(*this, "a list of at least one value");
    return children;
}

std::vector<std::string> Node::texts() const {
    std::vector<std::string> values;
    for (const auto& item : items()) values.push_back(item.text());
    return values;
}

const std::vector<Node>& Node::entries() const {
    if (!is_map()) expected(*this, "a set of keys, each written as `key: value`");
    return children;
}

const Node* Node::find(std::string_view name) const {
    const auto found = std::ranges::find(entries(), name, &Node::key);
    return found == children.end() ? nullptr : &*found;
}

const Node& Node::at(std::string_view name) const {
    const Node* child = find(name);
    if (child == nullptr) fail(fmt::format("{} needs the key {}.", name_of(*this), name));
    return *child;
}

void Node::allow_keys(const std::vector<std::string>& names) const {
    for (const auto& child : entries()) {
        if (std::ranges::count(names, child.key) > 0) continue;
        child.fail(fmt::format("unknown key {}.{}", child.key, suggestion(child.key, names)));
    }
}

void Node::fail(const std::string& cause) const {
    throw InputError(where, cause);
}

std::string Node::to_json() const {
    if (kind == Kind::empty) return "null";
    std::string json;
    if (is_scalar()) {
        append_json_string(json, scalar);
        return json;
    }
    for (const auto& child : children) {
        if (!json.empty()) json += ", ";
        if (is_map()) {
            append_json_string(json, child.key);
            json += ": ";
        }
        json += child.to_json();
    }
    return is_map() ? "{" + json + "}" : "[" + json + "]";
}

}  // namespace meritsweep
