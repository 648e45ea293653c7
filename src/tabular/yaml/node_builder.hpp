#pragma once

#include <yaml-cpp/eventhandler.h>

#include <cstddef>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tabular/yaml/node.hpp"

namespace meritsweep {

constexpr std::size_t most_yaml_levels = 64;
constexpr std::size_t most_yaml_values = 250'000;

[[noreturn]] void refuse_yaml_nesting(const Location& where);
[[noreturn]] void refuse_yaml_values(const Location& where);

/// Builds a Node from the parser's events. yaml-cpp's own tree keeps repeated keys, leaves `<<` unmerged,
/// and cannot say how large its aliases will grow.
class NodeBuilder : public YAML::EventHandler {
public:
    explicit NodeBuilder(const std::string& file) : root_{.where = {file, 1}} {}

    Node root() && { return std::move(root_); }

    void OnDocumentStart(const YAML::Mark&) override {}
    void OnDocumentEnd() override {}
    void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override;
    void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override;
    void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                  const std::string& value) override;
    void OnSequenceStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                         YAML::EmitterStyle::value style) override;
    void OnSequenceEnd() override { close(); }
    void OnMapStart(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                    YAML::EmitterStyle::value style) override;
    void OnMapEnd() override { close(); }

private:
    /// A list or a map whose end has not come yet.
    struct Open {
        Node node;
        YAML::anchor_t anchor = 0;
        std::optional<Node> key;  ///< Read, and waiting for its value.
        std::map<std::string, int> lines_of_keys;
    };

    Node made(Node::Kind kind, const YAML::Mark& mark);
    void open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor);
    void close();
    void add(Node node, YAML::anchor_t anchor);
    void set_key(Node& node, const std::string& key);
    Node copy(const Node& node, std::size_t level, const Location& where);
    void count(std::size_t values, std::size_t bytes, const Location& where);

    Node root_;
    std::vector<Open> open_;
    std::map<YAML::anchor_t, Node> anchored_;
    std::size_t values_ = 0;
    std::size_t bytes_ = 0;
};

}  // namespace meritsweep
