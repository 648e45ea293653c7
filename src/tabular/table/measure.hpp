#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace meritsweep {

/// What takes a number from one unit to another.
struct Factor {
    int exponent = 0;  ///< Of ten.
    double times = 1;
    double over = 1;

    bool is_one() const { return exponent == 0 && times == over; }
    double size() const;
    /// Moves the decimal point, so that 1.001 GW gives the very double that 1001 MW does.
    double applied_to(double number) const;
};

/// A unit of measure, as a header states it: one term, or one over another.
struct Measure {
    enum class Dimension {
        none,
        unnamed,  ///< The top of "per kWh".
        other,    ///< A word that is not known: the bottom of "$/bbl".
        fuel,     ///< Whatever a fuel is counted in.
        power,
        energy,
        heat,
        money,
        mass,
        time,
        temperature,
        unrelated,  ///< A voltage, a speed: known, but never wanted.
        share
    };
    struct Term {
        Dimension dimension = Dimension::none;
        std::string_view base;  ///< The usual unit of its family: MMBtu for Btu.
        int exponent = 0;       ///< Of ten, from this unit to `base`.
        double size = 1;        ///< Of `base`, among the families of its dimension.
    };

    Term top;
    Term bottom;
    std::string written;  ///< "ct/kWh".
    std::string stem;     ///< The header without it.
    /// False for what may as well be part of a name, such as the last letter of `zone_h`.
    bool is_certain = true;

    bool is(Dimension dimension) const {
        return top.dimension == dimension && bottom.dimension == Dimension::none;
    }
};

/// The unit in "Load (kW)", "capacity_gw" or "price_ct_per_kwh". The table's other `headers` tell watts from
/// the west, and kilowatts from Kuwait.
std::optional<Measure> measure_in(std::string_view header, const std::vector<std::string>& headers = {});

/// The unit that a text is as a whole: "MW", "$/h", "fuel/MWh".
std::optional<Measure> measure_named(std::string_view unit);

/// MW for a power, MWh for an energy, and whole money per MWh for its price; nothing for other things.
std::optional<Measure> usual_measure(const Measure& stated);

/// Nothing unless both measure the same thing.
std::optional<Factor> factor_between(const Measure& from, const Measure& to);

/// Whether a header has a word for a price or a cost.
bool names_a_price(std::string_view header);

}  // namespace meritsweep
