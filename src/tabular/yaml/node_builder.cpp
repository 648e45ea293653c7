#include "tabular/yaml/node_builder.hpp"

#include <fmt/format.h>
#include <yaml-cpp/mark.h>

#include "core/text.hpp"
#include "tabular/table/encoding.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_expanded_bytes = std::size_t{64} << 20U;

/// A key of the map itself wins, then the first source that has it. Each key stands where it first came.
void expand_merge(Node& map) {
    std::vector<Node> entries;
    std::map<std::string, std::size_t> places;
    const auto put = [&](Node& entry, bool wins) {
        const auto [place, is_new] = places.try_emplace(entry.key, entries.size());
        if (is_new) entries.emplace_back();
        if (is_new || wins) entries[place->second] = std::move(entry);
    };
    const auto merge = [&](Node& source) {
        if (!source.is_map())
            source.fail("<< must be followed by an alias of a set of keys, or a list of them.");
        for (Node& entry : source.children) put(entry, false);
    };
    for (Node& entry : map.children) {
        if (entry.key != "<<") {
            put(entry, true);
        } else if (entry.is_list()) {
            for (Node& source : entry.children) merge(source);
        } else {
            merge(entry);
        }
    }
    map.children = std::move(entries);
}

}  // namespace

void refuse_yaml_nesting(const Location& where) {
    throw InputError(where,
                     fmt::format("lists and keys are nested over the limit of {} levels.", most_yaml_levels));
}

void refuse_yaml_values(const Location& where) {
    throw InputError(
        where, fmt::format("with its aliases expanded, this file is over the limit of {} values or {} MB. "
                           "Write a long list as a range, or as a table of scenarios.",
                           with_commas(most_yaml_values), most_expanded_bytes >> 20U));
}

void NodeBuilder::OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) {
    add(made(Node::Kind::empty, mark), anchor);
}

void NodeBuilder::OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) {
    const Location where{root_.where.file, mark.line + 1};
    const auto source = anchored_.find(anchor);
    if (source == anchored_.end())
        throw InputError(where, "this alias stands inside the value that it names.");
    add(copy(source->second, open_.size(), where), 0);
}

void NodeBuilder::OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                           const std::string& value) {
    Node node = made(Node::Kind::scalar, mark);
    if (!is_utf8(value)) node.fail("an escape after a backslash gives no valid text. Use single quotes.");
    node.scalar = value;
    blank_control_characters(node.scalar);
    add(std::move(node), anchor);
}

void NodeBuilder::OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                                  YAML::EmitterStyle::value /*style*/) {
    open(Node::Kind::list, mark, anchor);
}

void NodeBuilder::OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                             YAML::EmitterStyle::value /*style*/) {
    open(Node::Kind::map, mark, anchor);
}

Node NodeBuilder::made(Node::Kind kind, const YAML::Mark& mark) {
    Node node{.kind = kind, .where = {root_.where.file, mark.line + 1}};
    count(1, 0, node.where);
    return node;
}

void NodeBuilder::open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    open_.push_back({made(kind, mark), anchor});
    if (open_.size() > most_yaml_levels) refuse_yaml_nesting(open_.back().node.where);
}

void NodeBuilder::close() {
    Open closed = std::move(open_.back());
    open_.pop_back();
    if (closed.lines_of_keys.contains("<<")) expand_merge(closed.node);
    add(std::move(closed.node), closed.anchor);
}

void NodeBuilder::add(Node node, YAML::anchor_t anchor) {
    if (anchor != 0) anchored_[anchor] = copy(node, 0, node.where);
    if (open_.empty()) {
        node.where.line = 1;
        root_ = std::move(node);
        return;
    }
    Open& parent = open_.back();
    if (parent.node.is_list()) {
        parent.node.children.push_back(std::move(node));
    } else if (parent.key) {
        set_key(node, parent.key->scalar);
        node.where = parent.key->where;
        parent.key.reset();
        parent.node.children.push_back(std::move(node));
    } else {
        if (!node.is_scalar())
            node.fail("a key is missing here, or is not plain text. Look for a stray comma or brace.");
        const auto [first, is_new] = parent.lines_of_keys.try_emplace(node.scalar, node.where.line);
        if (!is_new)
            node.fail(fmt::format("the key {} is repeated; it first stands on line {}.", node.scalar,
                                  first->second));
        parent.key = std::move(node);
    }
}

void NodeBuilder::set_key(Node& node, const std::string& key) {
    count(0, key.size(), node.where);
    node.key = key;
    if (!node.is_list()) return;
    for (Node& item : node.children) set_key(item, key);
}

Node NodeBuilder::copy(const Node& node, std::size_t level, const Location& where) {
    if (level > most_yaml_levels) refuse_yaml_nesting(where);
    count(1, node.key.size() + node.scalar.size(), where);
    Node same{node.kind, node.key, node.where, node.scalar};
    same.children.reserve(node.children.size());
    for (const Node& child : node.children) same.children.push_back(copy(child, level + 1, where));
    return same;
}

void NodeBuilder::count(std::size_t values, std::size_t bytes, const Location& where) {
    values_ += values;
    bytes_ += bytes;
    if (values_ > most_yaml_values || bytes_ > most_expanded_bytes) refuse_yaml_values(where);
}

}  // namespace meritsweep
