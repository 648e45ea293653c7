#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "core/parts.hpp"
#include "models/adequacy/resources.hpp"
#include "models/adequacy/year_log.hpp"
#include "numerics/statistics.hpp"

namespace meritsweep::adequacy {

/// Sums over simulated years. Those of some years can travel as bytes, and be added to those of others.
class Tally : public Combiner {
public:
    /// `resources` must outlive the object.
    explicit Tally(const Resources& resources);

    void add(std::uint64_t number, const SimulatedYear& year);
    void add(std::string_view part) override;
    /// Also starts again from no years.
    std::string finish() override;

    const RunningMoments& unserved_mwh() const { return sums_.whole.indices.eens_mwh; }
    std::uint64_t years_with_loss() const { return sums_.whole.years_with_loss; }

    Findings findings() const;

private:
    struct IndexMoments {
        RunningMoments lole_h;
        RunningMoments lole_days;
        RunningMoments eens_mwh;

        void add(const Indices& year);
        void add(const IndexMoments& other);
        Indices means() const { return {lole_h.mean, lole_days.mean, eens_mwh.mean}; }
        Indices errors() const;
    };

    struct LossMoments {
        IndexMoments indices;
        RunningMoments events;
        RunningMoments loss_days;
        std::uint64_t years_with_loss = 0;
        std::vector<double> unserved_mwh;  ///< Of each ranked year with a loss.

        void add(const Losses& year, bool is_ranked);
        void add(LossMoments other);
        SimulatedFindings findings(std::uint64_t most_ranked) const;
    };

    struct LinkMoments {
        RunningMoments full_h;
        double out_h = 0;
    };

    struct Sums {
        LossMoments whole;
        std::vector<double> loss_h;                  ///< Of each ranked year with a loss.
        std::vector<std::uint64_t> years_by_events;  ///< Of the ranked years: how many had 0, 1, 2...
        std::vector<IndexMoments> by_weather_year;
        std::vector<LossMoments> zones;
        std::vector<LinkMoments> links;
    };

    /// A count or a time, and the energy that goes with it.
    struct Bin {
        double amount = 0;
        double mwh = 0;
    };

    /// Most bins are empty, and only the others travel.
    struct Packed {
        Sums sums;
        std::vector<std::uint32_t> places;
        std::vector<Bin> bins;
    };

    Sums no_sums() const;
    void find_hours(Findings& findings) const;

    const Resources* resources_;
    Sums sums_;
    std::vector<Bin> bins_;  ///< The classes of events, and then the hours of each weather year.
    std::vector<std::size_t> first_bin_of_weather_;
};

}  // namespace meritsweep::adequacy
