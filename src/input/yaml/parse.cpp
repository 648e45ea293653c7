#include "input/yaml/parse.hpp"

#include <fmt/core.h>
#include <yaml-cpp/yaml.h>

namespace meritsweep {
namespace {

Node converted(const YAML::Node& source, const std::string& key, const Location& where) {
    Node node{.key = key, .where = where};
    if (source.IsScalar()) {
        node.kind = Node::Kind::scalar;
        node.scalar = source.Scalar();
    } else if (source.IsSequence()) {
        node.kind = Node::Kind::list;
        for (const auto& item : source) {
            node.children.push_back(converted(item, key, {where.file, item.Mark().line + 1}));
        }
    } else if (source.IsMap()) {
        node.kind = Node::Kind::map;
        for (const auto& entry : source) {
            const Location at{where.file, entry.first.Mark().line + 1};
            const std::string name = entry.first.Scalar();
            if (const Node* first = node.find(name)) {
                throw InputError(at, fmt::format("the key {} is repeated; it first stands on line {}.", name,
                                                 first->where.line));
            }
            node.children.push_back(converted(entry.second, name, at));
        }
    }
    return node;
}

}  // namespace

Node parse_yaml(const std::string& bytes, const std::string& file) {
    try {
        return converted(YAML::Load(bytes), "", {file, 1});
    } catch (const YAML::Exception& error) {
        throw InputError({file, error.mark.line + 1}, fmt::format("this is not valid YAML: {}.", error.msg));
    }
}

}  // namespace meritsweep
