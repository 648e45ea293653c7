#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "tabular/table/archive.hpp"

namespace meritsweep {

/// The attributes of an element, valid during the call that gets them.
class XmlAttributes {
public:
    explicit XmlAttributes(const char** names_and_values) : pairs_(names_and_values) {}

    /// The one with this name and no prefix.
    std::optional<std::string_view> find(std::string_view name) const;
    std::string_view text(std::string_view name) const { return find(name).value_or(""); }
    /// The one with this name after any prefix, such as r:id.
    std::string_view prefixed(std::string_view name) const;

private:
    const char** pairs_;
};

/// An element is known by its path below the root, without prefixes: "/sheetData/row". The root's is empty.
struct XmlVisitor {
    std::function<void(std::string_view path, const XmlAttributes& attributes)> opened;
    /// `text` is that of an element with no children, in UTF-8.
    std::function<void(std::string_view path, std::string_view text)> closed;
};

/// Streams a part in UTF-8 or UTF-16. As ECMA-376 part 3 asks of a reader that knows no extensions, it passes
/// over the elements of other namespaces than the root's, and takes the fallback of alternate content.
void read_xml_part(Archive& archive, const std::string& part, const XmlVisitor& visitor);

}  // namespace meritsweep
