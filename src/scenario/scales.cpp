#include "scenario/scales.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "core/names.hpp"

namespace meritsweep {

double Scales::of(std::initializer_list<std::string_view> names) const {
    double scale = common_;
    for (const auto& member : members_) {
        if (std::ranges::any_of(names, [&](std::string_view name) { return same_name(name, member.first); }))
            scale *= member.second;
    }
    return scale;
}

std::size_t require_name(const std::string& parameter, const std::string& name, const Texts& known,
                         const std::string& subject) {
    if (const auto position = find_name(known, name)) return *position;
    Texts distinct;
    for (const auto& other : known) add_name(distinct, other);
    throw ParameterError(
        parameter, fmt::format("{} names \"{}\", but the system has no such {}.{}", parameter, name, subject,
                               distinct.empty() ? " It has none at all." : suggestion(name, distinct)));
}

void check_members(const Parameters& parameters, const ParameterSpec& family,
                   const std::function<Texts()>& known, const std::string& subject) {
    for (const auto& member : parameters.members(family))
        require_name(family.name + "." + member.first, member.first, known(), subject);
}

Texts joined_names(const std::string& parameter, const std::string& text, const Texts& known,
                   const std::string& subject) {
    const Texts parts = split(text, '+');
    Texts names;
    for (auto first = parts.begin(); first != parts.end();) {
        auto end = parts.end();
        const auto name = [&] { return std::string(trimmed(join({first, end}, "+"))); };
        while (end - first > 1 && !find_name(known, name())) --end;
        names.push_back(known[require_name(parameter, name(), known, subject)]);
        first = end;
    }
    return names;
}

}  // namespace meritsweep
