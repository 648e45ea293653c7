#include "models/oligopoly/tables.hpp"

#include <algorithm>
#include <array>

#include "models/oligopoly/marginal_unit.hpp"
#include "models/oligopoly/spec.hpp"

namespace meritsweep::oligopoly {
namespace {

/// One point on its way into the tables.
struct Point {
    const Parameters& parameters;
    Outlook& outlook;
    Pricing& pricing;
    Result& result;
    const Market& market = outlook.market();
    const ChosenHours& hours = outlook.hours();
    double beta = parameters.number("beta");
};

/// In the order of `statistic_columns`.
using Statistics = std::array<std::optional<double>, 8>;

Statistics statistics_of(const PriceDistribution& price, double beta) {
    const Risk risk = risk_of(price, beta);
    const StandardErrors errors = standard_errors(price, beta);
    return {price.mean,  price.variance,  risk.value_at_risk,        risk.cvar,
            errors.mean, errors.variance, errors.risk.value_at_risk, errors.risk.cvar};
}

std::string_view position_name(const Market& market, std::size_t j) {
    if (j == 0) return "no load";
    return j == market.backstop() ? std::string_view("backstop") : market.units[j - 1].name;
}

void write_headlines(const Point& point) {
    static const std::vector<Column> headlines = headline_columns();
    const AveragePrice& average = point.pricing.average_price(point.outlook, 0, point.result);
    auto column = headlines.begin();
    for (const PriceDistribution& price : average.by_bidding) {
        for (const auto& value : statistics_of(price, point.beta)) {
            if (value) point.result.set_headline(column->name, value);
            ++column;
        }
    }
}

void write_hourly_prices(const Point& point, Table& table) {
    Window& window = point.outlook.window(point.hours.all, point.result);
    const HourlyCurves curves = point.pricing.curves(point.market, window, point.pricing.equivalent_load());
    for (std::size_t b = 0; b < bidding_names.size(); ++b) {
        for (std::size_t i = 0; i < point.hours.all.size(); ++i) {
            const PriceDistribution price = discrete_price(
                curves[i][b], position_probabilities(window.survival()[i]), point.outlook.solver().samples);
            note_negative_variance(price, point.result);
            const Statistics s = statistics_of(price, point.beta);
            table.add({bidding_names[b], point.hours.all.begin + i + 1, s[0], s[1], s[2], s[3], s[4], s[5],
                       s[6], s[7]});
        }
    }
}

void write_average_prices(const Point& point, Table& table) {
    for (std::size_t b = 0; b < bidding_names.size(); ++b) {
        for (std::size_t w = 0; w < point.hours.windows.size(); ++w) {
            const AveragePrice& average = point.pricing.average_price(point.outlook, w, point.result);
            const Statistics s = statistics_of(average.by_bidding[b], point.beta);
            table.add({bidding_names[b], point.hours.labels[w], s[0], s[1], s[2], s[3], s[4], s[5], s[6],
                       s[7], average.basis ? Cell(to_text(*average.basis)) : Cell()});
        }
    }
}

/// The seller gains the strike price less the window's price, so its worst cases are the buyer's too
/// (section 3.2.1).
void write_forward_contract(const Point& point, Table& table) {
    if (!point.parameters.has("strike_price")) return;
    const double strike = point.parameters.number("strike_price");
    const double energy_mwh = point.parameters.number("contract_mwh");
    const auto gain = [&](std::optional<double> price) {
        return price ? Cell((strike - *price) * energy_mwh) : Cell();
    };
    const auto error = [&](std::optional<double> of_price) {
        return of_price ? Cell(*of_price * energy_mwh) : Cell();
    };
    for (std::size_t b = 0; b < bidding_names.size(); ++b) {
        for (std::size_t w = 0; w < point.hours.windows.size(); ++w) {
            const PriceDistribution& price =
                point.pricing.average_price(point.outlook, w, point.result).by_bidding[b];
            const Risk risk = risk_of(price, point.beta);
            const StandardErrors errors = standard_errors(price, point.beta);
            table.add({bidding_names[b], point.hours.labels[w], gain(price.mean), gain(risk.value_at_risk),
                       gain(risk.cvar), error(errors.mean), error(errors.risk.value_at_risk),
                       error(errors.risk.cvar)});
        }
    }
}

void write_supply(const Point& point, Table& table) {
    const std::vector<double> load_mw =
        equivalent_load_bound(point.market, point.pricing.equivalent_load() == "lower");
    const ByBidding<PriceCurve> curves = price_curves(point.market, point.pricing.competition(), load_mw);
    for (std::size_t b = 0; b < curves.size(); ++b) {
        for (std::size_t j = 1; j <= point.market.backstop(); ++j) {
            table.add({bidding_names[b], j, position_name(point.market, j), load_mw[j], curves[b][j]});
        }
    }
}

void write_load(const Point& point, Table& table) {
    const ScenarioLoad& load = point.market.load;
    for (std::size_t i = 0; i < load.hours.size(); ++i) {
        table.add({load.hours.begin + i + 1, load.mean_mw[i], load.sd_mw[i] * load.sd_mw[i], load.sd_mw[i],
                   load.net_mw[i]});
    }
}

std::size_t first_position(const Market& market, std::size_t hour) {
    return market.is_idle(hour) ? 0 : 1;
}

void write_marginal_units(const Point& point, Table& table) {
    const PaddedMatrix& survival = point.outlook.window(point.hours.all, point.result).survival();
    for (std::size_t i = 0; i < survival.rows(); ++i) {
        const std::size_t hour = point.hours.all.begin + i;
        const std::vector<double> probabilities = position_probabilities(survival[i]);
        for (std::size_t j = first_position(point.market, hour); j < probabilities.size(); ++j) {
            table.add({hour + 1, j, position_name(point.market, j), probabilities[j]});
        }
    }
}

void write_joint_units(const Point& point, Table& table) {
    const HourRange hours = point.hours.joint;
    const UnitMatrix joint = point.outlook.window(hours, point.result).joint_units();
    note_fallback(point.outlook, joint.basis, point.result);
    for (std::size_t m = first_position(point.market, hours.begin); m < joint.values.rows(); ++m) {
        for (std::size_t l = first_position(point.market, hours.end - 1); l < joint.values.columns(); ++l) {
            // Differences of exact probabilities can fall below 0 by rounding alone.
            const double probability = joint.values[m][l];
            table.add({hours.begin + 1, hours.end, m, l,
                       joint.basis.method == Method::exact ? std::max(probability, 0.0) : probability});
        }
    }
}

/// The thesis's Table A1.
void write_equivalent_loads(const Point& point, Table& table) {
    const auto add_row = [&](std::size_t w, std::size_t b, const char* statistic, double upper, double lower,
                             double exact) {
        table.add({point.hours.labels[w], bidding_names[b], statistic, upper, lower, exact, upper - lower,
                   upper != 0 ? Cell(100 * (upper - lower) / upper) : Cell()});
    };
    for (std::size_t w = 0; w < point.hours.windows.size(); ++w) {
        Window& window = point.outlook.window(point.hours.windows[w], point.result);
        const auto at = [&](const std::string& equivalent_load) {
            AveragePrice average = window.average_price(
                point.pricing.curves(point.market, window, equivalent_load), point.hours.with_variance);
            note_fallback(point.outlook, average.basis, point.result);
            for (const PriceDistribution& price : average.by_bidding)
                note_negative_variance(price, point.result);
            return std::move(average.by_bidding);
        };
        const auto upper = at("upper");
        const auto lower = at("lower");
        const auto exact = at("exact");
        // Bertrand's prices do not depend on the equivalent load.
        for (std::size_t b = 1; b < bidding_names.size(); ++b) {
            add_row(w, b, "mean", upper[b].mean, lower[b].mean, exact[b].mean);
            if (!point.hours.with_variance) continue;
            add_row(w, b, "variance", upper[b].variance.value_or(0), lower[b].variance.value_or(0),
                    exact[b].variance.value_or(0));
        }
    }
}

void write_normal_risk(const Point& point, Table& table) {
    const Risk risk = standard_normal_risk(point.beta);
    table.add({100 * point.beta, risk.value_at_risk, risk.cvar});
}

}  // namespace

void write_results(const Parameters& parameters, Outlook& outlook, Pricing& pricing, Result& result) {
    using Writer = void (*)(const Point&, Table&);
    static constexpr std::array<std::pair<std::string_view, Writer>, 9> writers{{
        {"hourly_price", write_hourly_prices},
        {"average_price", write_average_prices},
        {"oligopoly_forward", write_forward_contract},
        {"oligopoly_supply", write_supply},
        {"oligopoly_load", write_load},
        {"oligopoly_marginal_unit", write_marginal_units},
        {"oligopoly_joint_units", write_joint_units},
        {"oligopoly_equivalent_load", write_equivalent_loads},
        {"oligopoly_normal_risk", write_normal_risk},
    }};
    const Point point{parameters, outlook, pricing, result};
    write_headlines(point);
    for (Table& table : result.tables()) {
        std::ranges::find(writers, table.spec().name, &std::pair<std::string_view, Writer>::first)
            ->second(point, table);
    }
}

}  // namespace meritsweep::oligopoly
