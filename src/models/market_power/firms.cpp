#include "models/market_power/firms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "core/names.hpp"
#include "models/market_power/spec.hpp"
#include "scenario/ownership.hpp"
#include "scenario/scales.hpp"

namespace meritsweep::market_power {
namespace {

constexpr const char* equal_firm_name = "firm";

/// The quantities that the job gives single firms.
class Contracts {
public:
    explicit Contracts(const Scenario& scenario) : share_(scenario[forward_capacity_share]) {
        for (const auto& [name, mw] : scenario.parameters().members(forward_mw)) given_mw_[folded(name)] = mw;
    }

    bool names(const std::string& firm) const { return given_mw_.contains(folded(firm)); }
    double sold_mw(const std::string& firm, double installed_mw) const {
        const auto given = given_mw_.find(folded(firm));
        return given != given_mw_.end() ? given->second : share_ * installed_mw;
    }

private:
    double share_;
    std::map<std::string, double> given_mw_;
};

/// 3 for "firm 3".
std::optional<std::size_t> equal_firm_number(const std::string& name, std::size_t firms) {
    const auto number = parse_number(name.substr(name.rfind(' ') + 1));
    if (!number || *number < 1 || *number > static_cast<double>(firms)) return std::nullopt;
    const auto whole = static_cast<std::size_t>(*number);
    return same_name(name, fmt::format("{} {}", equal_firm_name, whole)) ? std::optional(whole)
                                                                         : std::nullopt;
}

std::size_t strategic_count(const Scenario& scenario, std::size_t firms) {
    const auto all = static_cast<double>(firms);
    return static_cast<std::size_t>(std::min(scenario[strategic_firms].value_or(all), all));
}

/// Neighbours that behave alike are one entry, so the work does not grow with their number.
Industry equal_firms(const Scenario& scenario, const std::vector<Unit>& units) {
    const auto firms = static_cast<std::size_t>(scenario[shared::firms]);
    const std::size_t strategic = strategic_count(scenario, firms);
    std::set<std::size_t> ends{strategic, firms};
    for (const auto& member : scenario.parameters().members(forward_mw)) {
        if (const auto number = equal_firm_number(member.first, firms)) ends.insert({*number - 1, *number});
    }
    ends.erase(0);
    const Contracts contracts(scenario);
    const double each_mw = total_capacity_mw(units) / static_cast<double>(firms);
    Industry industry;
    std::size_t begin = 0;
    for (const std::size_t end : ends) {
        Firm firm{.name = equal_firm_name,
                  .copies = end - begin,
                  .first_number = begin + 1,
                  .is_strategic = end <= strategic};
        firm.installed_mw = static_cast<double>(firm.copies) * each_mw;
        firm.forward_mw = static_cast<double>(firm.copies) * contracts.sold_mw(firm.name_of_copy(0), each_mw);
        industry.firms.push_back(std::move(firm));
        begin = end;
    }
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
        for (std::size_t firm = 0; firm < industry.firms.size(); ++firm)
            industry.holdings.push_back(
                {unit, firm, static_cast<double>(industry.firms[firm].copies) / static_cast<double>(firms)});
    }
    return industry;
}

/// Empty for a unit that belongs to no firm.
Texts firm_of_each_by_name(const std::vector<Unit>& units, Ownership ownership) {
    Texts names(units.size());
    std::set<std::string> taken;
    for (std::size_t i = 0; i < units.size(); ++i) {
        names[i] = shared_firm(units[i], ownership);
        taken.insert(names[i]);
    }
    for (std::size_t i = 0; i < units.size() && ownership != Ownership::owner; ++i) {
        if (!names[i].empty() || units[i].is_added) continue;
        names[i] = name_of_copy(units, i);
        for (int number = 2; !taken.insert(names[i]).second; ++number)
            names[i] = fmt::format("{} #{}", units[i].name, number);
    }
    return names;
}

/// A merged firm takes over the contracts of its members, unless the job gives it one of its own.
void add_contracts(const Scenario& scenario, const std::vector<Unit>& units, Industry& industry) {
    const Contracts contracts(scenario);
    std::vector<std::map<std::string, double>> members_mw(industry.firms.size());
    if (scenario.has_merger() && scenario[ownership_parameter] == Ownership::owner) {
        const std::vector<Unit> before = scenario.before_merger().units();
        for (const auto& [unit, firm, share] : industry.holdings) {
            if (firm < members_mw.size()) members_mw[firm][before[unit].owner] += units[unit].capacity_mw;
        }
    }
    for (std::size_t i = 0; i < industry.firms.size(); ++i) {
        Firm& firm = industry.firms[i];
        if (members_mw[i].empty() || contracts.names(firm.name))
            members_mw[i] = {{firm.name, firm.installed_mw}};
        for (const auto& [name, installed_mw] : members_mw[i])
            firm.forward_mw += contracts.sold_mw(name, installed_mw);
    }
}

Industry named_firms(const Scenario& scenario, const std::vector<Unit>& units) {
    const Texts names = firm_of_each_by_name(units, scenario[ownership_parameter]);
    std::map<std::string, double> installed_mw;
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
        if (!names[unit].empty()) installed_mw[names[unit]] += units[unit].capacity_mw;
    }
    Industry industry;
    for (const auto& [name, mw] : installed_mw) industry.firms.push_back({.name = name, .installed_mw = mw});
    // Rounded, so that equal firms stay in the order of their names, whatever the order of their units.
    std::ranges::stable_sort(industry.firms, std::greater(),
                             [](const Firm& firm) { return std::round(firm.installed_mw * 1e6); });
    const std::size_t strategic = strategic_count(scenario, industry.firms.size());
    std::map<std::string, std::size_t> positions{{"", industry.firms.size()}};
    for (std::size_t i = 0; i < industry.firms.size(); ++i) {
        industry.firms[i].is_strategic = i < strategic;
        positions[industry.firms[i].name] = i;
    }
    for (std::size_t unit = 0; unit < units.size(); ++unit)
        industry.holdings.push_back({unit, positions.at(names[unit])});
    add_contracts(scenario, units, industry);
    return industry;
}

}  // namespace

std::string Firm::name_of_copy(std::size_t copy) const {
    return first_number == 0 ? name : fmt::format("{} {}", name, first_number + copy);
}

bool Industry::has_strategic_firm() const {
    return std::ranges::any_of(firms, &Firm::is_strategic);
}

std::vector<std::uint32_t> Industry::first_holdings() const {
    std::vector<std::uint32_t> firsts(holdings.empty() ? 1 : holdings.back().unit + 2);
    for (const Holding& holding : holdings) ++firsts[holding.unit + 1];
    std::partial_sum(firsts.begin(), firsts.end(), firsts.begin());
    return firsts;
}

void check_firms(const Scenario& scenario) {
    check_ownership(scenario);
    const Ownership ownership = scenario[ownership_parameter];
    if (ownership != Ownership::symmetric) {
        // Those of the system too, so that a sweep may retire or merge a firm that has a contract.
        const auto known = [&] {
            Texts names = joined({firm_of_each_by_name(scenario.system().units, ownership),
                                  firm_of_each_by_name(scenario.units(), ownership)});
            std::erase(names, "");
            return names;
        };
        return check_members(scenario.parameters(), forward_mw, known, "firm");
    }
    const auto firms = static_cast<std::size_t>(scenario[shared::firms]);
    for (const auto& [name, mw] : scenario.parameters().members(forward_mw)) {
        if (equal_firm_number(name, firms)) continue;
        const std::string key = forward_mw.name + "." + name;
        throw ParameterError(
            key,
            fmt::format(
                "{0} names \"{1}\", but under ownership: symmetric the firms are \"{2} 1\" to \"{2} {3}\". "
                "For the units' owners, set ownership: owner.",
                key, name, equal_firm_name, firms));
    }
}

Industry industry_of(const Scenario& scenario, const std::vector<Unit>& units) {
    Industry industry = scenario[ownership_parameter] == Ownership::symmetric ? equal_firms(scenario, units)
                                                                              : named_firms(scenario, units);
    industry.forward_share = scenario[shared::forward_share];
    for (Firm& firm : industry.firms) firm.is_strategic = firm.is_strategic && industry.forward_share < 1;
    return industry;
}

Industry competitive_industry(std::size_t units) {
    Industry industry;
    for (std::size_t unit = 0; unit < units; ++unit) industry.holdings.push_back({unit});
    return industry;
}

}  // namespace meritsweep::market_power
