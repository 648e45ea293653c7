#pragma once

#include "models/adequacy/indices.hpp"
#include "models/definition.hpp"
#include "models/shared.hpp"

namespace meritsweep::adequacy {

inline const RealParameter load_uncertainty(
    "load_uncertainty", "Load forecast uncertainty", "", at_least(0).up_to(0.33), 0.0,
    "The standard deviation of the forecast's error, as a share of the load, taken in seven steps.");
inline const TextParameter elcc_of(
    "elcc_of", "Resource", "none",
    "Finds the capacity value of: added (all the capacity that the added_ parameters add), wind, solar, "
    "other, storage, "
    "links, or a unit, technology, store, link, line or column of a renewable series by name.");
inline const TextParameter elcc_zone("elcc_zone", "Zone of the capacity value", "added_zone, or else all",
                                     "The zone whose load and index the capacity value and the firm capacity "
                                     "are for; or all, for the system's "
                                     "index, with the MW spread by peak load.");
inline const OptionalParameter precision(
    "precision", "Precision", "", above(0).below(1), "none",
    "Simulates until the standard error of eens_mwh is this share of it, or samples is reached.");
inline const Parameter<HeldIndex> elcc_index("elcc_index", "Index held",
                                             Texts{"lole_h", "lole_days", "eens_mwh"},
                                             "The index that the capacity value holds constant.");
inline const OptionalParameter target_lole_h("target_lole_h", "Target LOLE", "h", above(0), "none",
                                             "Finds the firm capacity with which lole_h is at most this.");
inline const OptionalParameter target_lole_days(
    "target_lole_days", "Target LOLE", "days", above(0), "none",
    "Finds the firm capacity with which lole_days is at most this.");

inline const Condition if_linked{"transmission", "links"};
inline const Condition if_elcc{"elcc_of"};
inline const Condition if_target_h{"target_lole_h"};
inline const Condition if_target_days{"target_lole_days"};

struct IndexFigures {
    Number lole_h{"lole_h", "Loss-of-load expectation", "h"};
    Number lole_days{"lole_days", "LOLE on daily peaks", "days"};
    Number eens_mwh{"eens_mwh", "Expected energy not served", "MWh"};
};

struct IndexErrorFigures {
    Number lole_h{"lole_h_se", "Loss-of-load expectation, standard error", "h", &if_simulated};
    Number lole_days{"lole_days_se", "LOLE on daily peaks, standard error", "days", &if_simulated};
    Number eens_mwh{"eens_mwh_se", "Expected energy not served, standard error", "MWh", &if_simulated};
};

/// In `summary`, these have the model's name in front.
struct FurtherFigures {
    Number lolf{"lolf", "Loss-of-load frequency", "events"};
    Number lold_h{"lold_h", "Mean duration of a shortfall", "h"};
    IndexErrorFigures errors;
    Number lolf_se{"lolf_se", "Loss-of-load frequency, standard error", "events", &if_simulated};
    Number loss_days{"loss_days", "Days with any loss of load", "days", &if_simulated};
    Number loss_days_se{"loss_days_se", "Days with any loss of load, standard error", "days", &if_simulated};
    Number years_with_loss{"years_with_loss", "Share of years with any loss", "", &if_simulated};
};

/// These too. They follow the headlines of all other models.
struct SeverityFigures {
    Number eens_ppm{"eens_ppm", "Energy not served, of all load", "ppm"};
    Number cvar_mwh{"eens_cvar_mwh", "CVaR of a year's energy not served", "MWh", &if_simulated};
    Number cvar_mwh_se{"eens_cvar_mwh_se", "CVaR of a year's energy not served, standard error", "MWh",
                       &if_simulated};
    Number lole_h_upper{"lole_h_upper", "Where no loss was simulated, a 95% upper bound on LOLE", "h",
                        &if_simulated};
    Number years_with_loss_upper{"years_with_loss_upper",
                                 "The same bound on the share of years with any loss", "", &if_simulated};
};

struct EffortFigures {
    Number years{"simulated_years", "Years simulated", "", &if_simulated};
};

inline constexpr const char* headline_prefix = "adequacy_";

struct IndexRow {
    static constexpr TableHeading heading{"adequacy", "Expected shortfalls, summed over the load's hours."};
    IndexFigures indices;
    FurtherFigures further;
    SeverityFigures severity;
    EffortFigures effort;
};

struct ZoneRow {
    static constexpr TableHeading heading{"adequacy_zones",
                                          "Under transmission: links, the shortfalls of each zone."};
    TextKey zone{"zone", "Zone"};
    IndexFigures indices;
    FurtherFigures further;
    SeverityFigures severity;
};

struct LinkRow {
    static constexpr TableHeading heading{
        "adequacy_links",
        "Under transmission: links, how long each link holds back help while load is lost."};
    TextKey link{"link", "Link"};
    Text from{"from", "From"};
    Text to{"to", "To"};
    Text line{"line", "Line"};
    Number full_h{"full_h", "Time full while load is lost", "h"};
    Number full_h_se{"full_h_se", "Time full while load is lost, standard error", "h", &if_simulated};
    Number full_share{"full_share", "Share of the system's LOLE in which it is full"};
    Number out_h{"out_h", "Time out while load is lost behind it", "h"};
};

struct EventRow {
    static constexpr TableHeading heading{
        "adequacy_events", "Under monte_carlo, the shortfalls in a year by their length and size."};
    NumberKey length_h{"length_h", "Length, up to", "h"};
    NumberKey size_mwh{"size_mwh", "Energy not served, up to", "MWh"};
    Number events{"events", "Shortfalls in a year"};
    Number unserved_mwh{"unserved_mwh", "Energy that they leave unserved", "MWh"};
};

struct MonthHourRow {
    static constexpr TableHeading heading{"adequacy_month_hour",
                                          "The risk by month and local hour of the day, for a heat map. "
                                          "Hours without times begin on 1 January.",
                                          true, "", &if_linked};
    WholeKey month{"month", "Month"};
    WholeKey hour{"hour_of_day", "Hour of the day, from 0"};
    Number lole_h{"lole_h", "Loss-of-load expectation", "h"};
    Number eens_mwh{"eens_mwh", "Expected energy not served", "MWh"};
};

struct CapacityFigures {
    Number elcc_mw{"elcc_mw", "Capacity value (ELCC)", "MW", &if_elcc};
    Number elcc_share{"elcc_share", "ELCC over the resource's capacity", "", &if_elcc};
    Number elcc_mw_se{"elcc_mw_se", "Capacity value (ELCC), standard error", "MW", &if_elcc};
    Number firm_mw{"firm_capacity_mw", "Firm capacity needed", "MW", &if_target_h};
    Number firm_mw_se{"firm_capacity_mw_se", "Firm capacity needed, standard error", "MW", &if_target_h};
    Number firm_days_mw{"firm_capacity_days_mw", "Firm capacity needed for the target in days", "MW",
                        &if_target_days};
    Number firm_days_mw_se{"firm_capacity_days_mw_se",
                           "Firm capacity needed for the target in days, standard error", "MW",
                           &if_target_days};
};

struct CapacityRow {
    static constexpr TableHeading heading{
        "adequacy_capacity",
        "The capacity value of elcc_of, and the firm capacity that meets a target LOLE (below 0: to spare)."};
    CapacityFigures figures;
    Text zone{"zone", "Zone whose load and index they are for", "", &if_linked};
};

struct WeatherYearRow {
    static constexpr TableHeading heading{"adequacy_weather_years", "The indices of each weather year."};
    TextKey year{"weather_year", "Weather year"};
    Number weight{"weight", "Probability"};
    IndexFigures indices;
    IndexErrorFigures errors;
};

struct QuantileRow {
    static constexpr TableHeading heading{
        "adequacy_distribution",
        "Under monte_carlo, the quantiles of a year's shortfalls, each column ranked on its own."};
    NumberKey level{"quantile", "Share of years at or below"};
    Number loss_h{"loss_h", "Time short in a year", "h"};
    Whole events{"events", "Shortfalls in a year"};
    Number unserved_mwh{"unserved_mwh", "Energy not served in a year", "MWh"};
};

struct HourRow {
    static constexpr TableHeading heading{
        "adequacy_hourly", "The risk in each hour. The columns add up to lole_h and eens_mwh.", true};
    WholeKey hour = hour_column;
    Number lolp{"lolp", "Loss-of-load probability"};
    Number unserved_mwh{"unserved_mwh", "Expected energy not served", "MWh"};
    Text time = time_column;
};

}  // namespace meritsweep::adequacy
