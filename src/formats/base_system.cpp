#include "formats/base_system.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tabular/yaml/parse.hpp"

namespace meritsweep {
namespace {

/// The keys that say how to read one file say nothing of another.
Node laid_over(Node base, const Node& own) {
    if (!own.is_map() || own.find("file") != nullptr) return own;
    if (base.is_scalar() && base.key == "units") {
        Node file = base;
        file.key = "file";
        base = map_node(base.key, {file});
    }
    if (!base.is_map()) return own;
    base.where = own.where;
    for (const Node& entry : own.children) {
        const auto same = std::ranges::find(base.children, entry.key, &Node::key);
        if (same == base.children.end()) {
            base.children.push_back(entry);
        } else {
            *same = laid_over(*same, entry);
        }
    }
    return base;
}

}  // namespace

Node with_base_system(const Node& root, Inputs& inputs) {
    constexpr std::size_t most_bases = 16;
    std::vector<Node> files{root};
    while (const Node* name = files.back().find("based_on")) {
        if (files.size() > most_bases)
            name->fail(fmt::format("based_on leads in a circle, or through more than {} files.", most_bases));
        const std::string path = inputs.resolve(name->text(), name->where);
        files.push_back(parse_yaml(inputs.read(path, name->where), path));
    }
    Node whole = files.back();
    for (auto file = files.rbegin() + 1; file != files.rend(); ++file) {
        std::erase_if(whole.children, [](const Node& entry) { return entry.key == "name"; });
        whole = laid_over(std::move(whole), *file);
    }
    std::erase_if(whole.children, [](const Node& entry) { return entry.key == "based_on"; });
    return whole;
}

}  // namespace meritsweep
