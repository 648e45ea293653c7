#include "tabular/table/relationships.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "tabular/table/xml_part.hpp"

namespace meritsweep {
namespace {

constexpr std::size_t most_relationships = 100'000;
constexpr std::size_t longest_part_name = 1000;

/// A target is a URI, relative to the folder of its source (RFC 3986, section 5.2).
std::string target_part(const std::string& folder, std::string target) {
    std::ranges::replace(target, '\\', '/');
    target.resize(std::min(target.find('#'), target.size()));
    std::vector<std::string> segments;
    for (auto& segment : split(target.starts_with('/') ? target : folder + target, '/')) {
        if (segment == ".." && !segments.empty()) segments.pop_back();
        if (!segment.empty() && segment != "." && segment != "..") segments.push_back(std::move(segment));
    }
    return join(segments, "/");
}

}  // namespace

std::vector<Relationship> read_relationships(Archive& archive, const std::string& source) {
    const std::string folder = source.substr(0, source.rfind('/') + 1);
    const std::string list = folder + "_rels/" + source.substr(folder.size()) + ".rels";
    std::vector<Relationship> links;
    const auto add = [&](std::string_view path, const XmlAttributes& link) {
        if (path != "/Relationship" || link.text("TargetMode") == "External") return;
        const std::string_view type = trimmed(link.text("Type"));
        const std::string_view target = trimmed(link.text("Target"));
        if (links.size() == most_relationships || target.size() > longest_part_name)
            archive.refuse_as_damaged("the links between its parts are too many or too long");
        links.push_back({std::string(trimmed(link.text("Id"))), lower_case(type.substr(type.rfind('/') + 1)),
                         target_part(folder, std::string(target))});
    };
    if (archive.has(list)) read_xml_part(archive, list, {.opened = add});
    return links;
}

}  // namespace meritsweep
