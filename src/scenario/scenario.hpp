#pragma once

#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "scenario/features.hpp"

namespace meritsweep {

/// The name of all that the `added_` parameters add.
inline constexpr const char* added_name = "added";

/// The market that one point studies: a system with the parameters applied, less what the model leaves out.
/// It holds nothing itself. Each part is made when it is asked for, so a model can keep the costly ones.
/// Hours count from 0 in the whole load. What it is made from must outlive it.
class Scenario {
public:
    Scenario(const System& system, const Parameters& parameters, const FeatureUse& use)
        : system_(&system), parameters_(&parameters), use_(&use) {}

    /// One of the model's own parameters.
    template <class T>
    T operator[](const Parameter<T>& parameter) const {
        return (*parameters_)[parameter];
    }
    const Parameters& parameters() const { return *parameters_; }

    /// For what no parameter changes: names, the backstop, observations.
    const System& system() const { return *system_; }

    /// Throws ParameterError unless the parameters suit the system, and InputError if that lacks a price.
    void check() const;

    bool has_weather_years() const {
        return !system_->weather_years.empty() && use_->reads(Feature::weather_years);
    }
    /// The same market in each of the system's weather years; itself alone if there are none.
    std::vector<Scenario> weather_years() const;
    double weather_probability() const { return year_ != nullptr ? year_->weight : 1; }
    /// Whether this is a weather year whose units have outage rates of their own.
    bool has_own_outages() const { return year_ != nullptr && !year_->outages.empty(); }
    /// The same market with the system's own load and plants.
    Scenario in_no_weather_year() const;

    /// Whether `merge` joins any owners, and the same market as if it did not.
    bool has_merger() const;
    Scenario before_merger() const;

    /// The same market without everything of a name from `resource_names`. A link's name, like its
    /// line's, stands for the whole line, unless something else has that name too.
    Scenario without(std::string resource) const;
    std::vector<std::string> resource_names() const;
    /// Of all units, stores, plants and `links()`; for a series of unknown capacity, its peak. A line counts
    /// once, by its larger direction, and not at all if it has no limit.
    double rated_mw() const;

    /// The load that `load_case` names, as it is in the files, and the hours that `hours` picks from it.
    const Load& load() const;
    HourRange hours() const;
    const Timeline& timeline() const { return load().timeline; }
    /// For every hour of the load: of one of its columns, or else of all. Before `load_scale`.
    std::vector<double> unscaled_load_mw(std::optional<std::size_t> zone = {}) const;
    double load_scale() const { return value(market::load_scale); }
    /// The constant load that comes on top of the scaled one: in one zone, or else in all together.
    double added_load_mw(std::optional<std::size_t> zone = {}) const;
    /// Where the parameters add capacity; none if it is spread over the zones.
    std::optional<std::size_t> added_zone() const;

    /// The plants as they are in the files, and the factor on the output of each.
    const std::vector<Plant>& plants() const { return year_ != nullptr ? year_->plants : system_->plants; }
    std::vector<double> plant_scales() const;
    /// The part of those factors that feeds in at one zone. What is added has the shape of all plants of its
    /// kind, wherever it is.
    std::vector<double> plant_scales_in(std::size_t zone) const;
    /// The MW that the parameters add, of wind or solar.
    double added_mw(PlantKind kind) const;

    /// In the file's order, then the added unit and the added firm capacity.
    std::vector<Unit> units() const;
    /// For a model that rather takes the firm capacity off the load.
    std::vector<Unit> units_but_firm() const;
    double firm_mw() const { return without_ == added_name ? 0 : value(market::added_firm_mw); }

    /// In the file's order, then the added battery.
    std::vector<Storage> stores() const;
    /// None on one node. By bus, none that stand in for lines; by zone, none within a zone.
    std::vector<Link> links() const;
    bool is_one_node() const { return value(market::transmission) == Transmission::none; }
    /// Whether power flows over lines between buses. A system without buses has only its zones and links.
    bool is_by_bus() const {
        return value(market::transmission) == Transmission::lines && use_->reads(Feature::lines) &&
               !system_->buses.empty();
    }
    std::vector<ScarcityStep> scarcity_curve() const;

private:
    template <class T>
    T value(const Parameter<T>& parameter) const {
        return parameters_->or_default(parameter);
    }

    void check_load() const;
    void check_units() const;
    void check_stores_and_links() const;
    void add_unit(Unit unit, std::vector<Unit>& units) const;
    Texts names_but_of_links() const;
    double kind_scale(PlantKind kind) const;
    double peak_mw(PlantKind kind, const std::string& column = "") const;

    const System* system_;
    const Parameters* parameters_;
    const FeatureUse* use_;
    const WeatherYear* year_ = nullptr;
    std::string without_;
    bool is_before_merger_ = false;
};

/// Replaces each unit or store that the parameters added by a part for each of the `shares`. `place` is given
/// a part and the position of its share.
template <class Item, class Place>
void spread_added(std::vector<Item>& items, const std::vector<double>& shares, const Place& place) {
    for (Item& item : std::exchange(items, {})) {
        for (std::size_t i = 0; item.is_added && i < shares.size(); ++i) {
            if (shares[i] > 0) place(items.emplace_back(item), i);
        }
        if (!item.is_added) items.push_back(std::move(item));
    }
}

}  // namespace meritsweep
