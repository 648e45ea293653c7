#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace meritsweep {

/// What names that differ only in letter case have in common. Knows the Latin, Greek and Cyrillic letters.
std::string folded(std::string_view name);

bool same_name(std::string_view first, std::string_view second);

/// The position of `name` among `names`. The exact spelling comes before one in another letter case.
std::optional<std::size_t> find_name(const std::vector<std::string>& names, std::string_view name);

/// The position of `name`, which is appended if it is new. So the first spelling is the one that is kept.
std::size_t add_name(std::vector<std::string>& names, const std::string& name);

/// The `name` of each item.
template <class Items>
std::vector<std::string> names_of(const Items& items) {
    std::vector<std::string> names;
    names.reserve(items.size());
    for (const auto& item : items) names.push_back(item.name);
    return names;
}

}  // namespace meritsweep
