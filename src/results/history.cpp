#include "results/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "core/text.hpp"
#include "results/documents.hpp"

namespace meritsweep {
namespace {

constexpr const char* origins_document = "systems";
constexpr std::size_t most_forerunners = 4;
constexpr std::size_t most_named_changes = 6;

using ByName = std::map<std::string, std::string>;

/// "a, b and c".
std::string enumerated(std::vector<std::string> names) {
    if (const std::size_t count = names.size(); count > most_named_changes) {
        names.resize(most_named_changes - 1);
        names.push_back(fmt::format("{} more", count - names.size()));
    }
    if (names.size() < 2) return join(names, "");
    return fmt::format("{} and {}", join({names.begin(), names.end() - 1}, ", "), names.back());
}

std::multiset<std::string> file_hashes(const SystemOrigin& origin) {
    std::multiset<std::string> hashes;
    for (const auto& file : origin.files) hashes.insert(file.second);
    return hashes;
}

/// Paths depend on the folder from which a run is started.
bool are_alike_but_for_paths(const SystemOrigin& one, const SystemOrigin& other) {
    return one.hash == other.hash && file_hashes(one) == file_hashes(other);
}

/// The names in `now` that had another value `before`, or none.
std::vector<std::string> changed_names(const ByName& before, const ByName& now) {
    std::vector<std::string> names;
    for (const auto& [name, value] : now) {
        if (!before.contains(name) || before.at(name) != value) names.push_back(name);
    }
    return names;
}

/// Those of a model's own version, "code=3f2a Clp=1.17.6". A version of the whole program has none.
ByName version_parts(const std::string& version) {
    ByName parts;
    for (const auto& part : split(version, ' ')) {
        if (const auto equals = part.find('='); equals != std::string::npos)
            parts[part.substr(0, equals)] = part.substr(equals + 1);
    }
    return parts;
}

std::vector<std::string> version_changes(const std::string& before, const std::string& now) {
    if (before == now) return {};
    const ByName old_parts = version_parts(before), parts = version_parts(now);
    if (parts.empty()) return {fmt::format("the program was {}, and is now {}", before, now)};
    if (old_parts.empty())
        return {fmt::format("meritsweep {} wrote the store, and keyed results in another way", before)};
    std::vector<std::string> changes;
    for (const auto& name : changed_names(old_parts, parts)) {
        if (name == "code") {
            changes.emplace_back("the model's code changed");
        } else if (name == "shared_code") {
            changes.emplace_back("code that the model shares with others changed");
        } else if (old_parts.contains(name)) {
            changes.push_back(
                fmt::format("{} was {}, and is now {}", name, old_parts.at(name), parts.at(name)));
        }
    }
    if (changes.empty()) changes.emplace_back("the model's version changed");
    return changes;
}

std::string system_change(const SystemOrigin& before, const SystemOrigin& now) {
    auto parts = changed_names(before.parts, now.parts);
    for (auto& part : parts) std::ranges::replace(part, '_', ' ');
    const std::string in = parts.empty() ? "" : " in its " + enumerated(parts);
    if (std::filesystem::path(before.file).filename() != std::filesystem::path(now.file).filename())
        return fmt::format("the system {} differs from {}{}", now.file, before.file, in);
    const auto known = file_hashes(before);
    std::vector<std::string> files;
    for (const auto& [path, hash] : now.files) {
        if (!known.contains(hash)) files.push_back(path);
    }
    if (files.empty()) return fmt::format("the system {} is now read differently{}", now.file, in);
    return fmt::format("the system {} changed{} (edited: {})", now.file, in, enumerated(files));
}

}  // namespace

std::vector<SystemOrigin> stored_origins(Store& store) {
    return origins_from(store.document(origins_document).value_or("[]"));
}

void store_origins(Store& store, const std::vector<SystemOrigin>& origins) {
    if (const std::string json = to_document(origins);
        json != store.document(origins_document).value_or("[]"))
        store.set_document(origins_document, json);
}

History::History(const Job& job, const std::set<std::int64_t>& used, Store& store) {
    auto origins = stored_origins(store);
    std::map<std::string, std::size_t> recency;
    for (std::size_t i = 0; i < origins.size(); ++i) {
        earlier_[origins[i].hash] = origins[i];
        recency[origins[i].hash] = i + 1;
    }

    std::vector<std::pair<std::size_t, std::int64_t>> order;
    for (const ContextRow& context : store.contexts()) {
        contexts_[context.id] = context;
        if (!used.contains(context.id) && store.has_evaluations(context.id))
            order.emplace_back(recency[context.system_hash], context.id);
    }
    std::ranges::sort(order, std::greater());
    for (const auto& place : order) {
        const ContextRow& context = contexts_.at(place.second);
        Unused& unused = unused_[context.model];
        unused.all.push_back(context.id);
        unused.by_hash[context.system_hash].push_back(context.id);
        if (const auto origin = earlier_.find(context.system_hash); origin != earlier_.end())
            unused.by_file[origin->second.file].push_back(context.id);
    }

    std::set<std::string> hashes;
    for (const auto& origin : job.origins) {
        today_[origin.file] = origin;
        hashes.insert(origin.hash);
    }
    if (origins.size() >= job.origins.size() &&
        std::equal(job.origins.rbegin(), job.origins.rend(), origins.rbegin(), are_alike_but_for_paths))
        return;
    std::erase_if(origins, [&](const SystemOrigin& origin) { return hashes.contains(origin.hash); });
    origins.insert(origins.end(), job.origins.begin(), job.origins.end());
    store_origins(store, origins);
}

std::vector<std::int64_t> History::forerunners(const ContextRow& now, const std::string& file) const {
    if (!unused_.contains(now.model)) return {};
    const Unused& unused = unused_.at(now.model);
    std::vector<std::int64_t> found;
    const auto take = [&](const std::vector<std::int64_t>& ids) {
        for (std::size_t i = 0; i < ids.size() && found.size() < most_forerunners; ++i) {
            if (std::ranges::count(found, ids[i]) == 0) found.push_back(ids[i]);
        }
    };
    if (const auto same = unused.by_hash.find(now.system_hash); same != unused.by_hash.end())
        take(same->second);
    if (const auto same = unused.by_file.find(file); same != unused.by_file.end()) take(same->second);
    take(unused.all);
    return found;
}

std::string History::change(std::int64_t before, const ContextRow& now, const std::string& file) const {
    const ContextRow& old = contexts_.at(before);
    auto changes = version_changes(old.version, now.version);
    if (old.system_hash != now.system_hash) {
        // A release that kept no origins made its hashes in another way, so they cannot be compared.
        if (earlier_.contains(old.system_hash) && today_.contains(file)) {
            changes.push_back(system_change(earlier_.at(old.system_hash), today_.at(file)));
        } else if (changes.empty()) {
            changes.push_back(fmt::format("the system {} changed", file));
        }
    }
    return join(changes, "; and ");
}

}  // namespace meritsweep
