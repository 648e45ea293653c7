#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "formats/load_parts.hpp"
#include "system/load_model.hpp"
#include "tabular/series/read_series.hpp"

namespace meritsweep {
namespace {

constexpr double thesis_knee_f = 65;
constexpr std::int64_t seconds_per_hour = 3600;

std::int64_t read_date(const Node& node) {
    const auto day = day_number_of(node.text());
    if (!day)
        node.fail(
            fmt::format("{} is \"{}\", but it must be a date such as 2010-09-20.", node.key, node.text()));
    return *day;
}

/// Single dates, and ranges with both ends included.
class Dates {
public:
    Dates() = default;
    explicit Dates(const Node& node) {
        for (const auto& item : node.items()) {
            if (item.is_map()) item.allow_keys({"from", "to"});
            ranges_.emplace_back(read_date(item.is_map() ? item.at("from") : item),
                                 read_date(item.is_map() ? item.at("to") : item));
            if (ranges_.back().second < ranges_.back().first) item.fail("these dates end before they begin.");
        }
    }

    bool contain(std::int64_t day) const {
        return std::ranges::any_of(
            ranges_, [&](const auto& range) { return day >= range.first && day <= range.second; });
    }

private:
    std::vector<std::pair<std::int64_t, std::int64_t>> ranges_;
};

/// The weekdays that the fit is for, less the days that the user excepts.
class Calendar {
public:
    explicit Calendar(const Node& fit) {
        if (const Node* except = fit.find("except")) excepted_ = Dates(*except);
        const Node* weekdays = fit.find("weekdays");
        if (weekdays == nullptr) return;
        const std::vector<std::string> names{"monday", "tuesday",  "wednesday", "thursday",
                                             "friday", "saturday", "sunday"};
        weekdays_.fill(false);
        for (const auto& item : weekdays->items()) {
            const std::string word = lower_case(item.text());
            const auto name = std::ranges::find_if(
                names, [&](const std::string& full) { return word.size() >= 3 && full.starts_with(word); });
            if (name == names.end())
                item.fail(fmt::format("weekdays has \"{}\". Expected mon, tue, wed, thu, fri, sat or sun.",
                                      item.text()));
            weekdays_.at(static_cast<std::size_t>(name - names.begin())) = true;
        }
    }

    bool has_weekday_of(std::int64_t day) const {
        return weekdays_.at(static_cast<std::size_t>(weekday_of(day) - 1));
    }
    bool includes(std::int64_t day) const { return has_weekday_of(day) && !excepted_.contain(day); }

private:
    std::array<bool, 7> weekdays_{true, true, true, true, true, true, true};
    Dates excepted_;
};

Series read_one_column(const Node& reference, Inputs& inputs, SeriesRequest request, bool gaps_allowed) {
    request.gaps_allowed = gaps_allowed;
    Series series = read_series(reference, inputs, request);
    if (series.columns.size() > 1) {
        reference.fail(fmt::format("{} has several columns, so it needs `column:` to name one: {}.",
                                   reference.key, one_of(series.names)));
    }
    return series;
}

/// The temperature in each of the load's hours; NaN where there is none.
std::vector<double> read_temperature(Node reference, const Node& history, const Timeline& load,
                                     Inputs& inputs) {
    if (reference.is_map() && reference.find("file") == nullptr) {
        Node file = history;
        file.key = "file";
        for (const auto& entry : history.is_map() ? history.children : std::vector<Node>{file}) {
            const bool about_the_file =
                entry.key != "column" && entry.key != "unit" && entry.key != "scale" && entry.key != "fill";
            if (about_the_file && reference.find(entry.key) == nullptr) reference.children.push_back(entry);
        }
    }
    const Series series = read_one_column(reference, inputs, {.usual_column = "temperature"}, true);
    const Timeline& own = series.timeline;
    const bool by_time = own.start_utc_s && load.start_utc_s;
    if (!by_time && own.hours != load.hours) {
        reference.fail(fmt::format(
            "temperature has {} and history has {}. Unless both have times, they must have the same hours.",
            counted(own.hours, "hour"), with_commas(load.hours)));
    }
    const std::int64_t lead = by_time ? (*load.start_utc_s - *own.start_utc_s) / seconds_per_hour : 0;
    std::vector<double> aligned(load.hours, std::nan(""));
    for (std::size_t hour = 0; hour < load.hours; ++hour) {
        const auto place = static_cast<std::size_t>(static_cast<std::int64_t>(hour) + lead);
        if (place < own.hours) aligned[hour] = series.columns.front()[place];
    }
    return aligned;
}

DayValues read_forecast(const Node& forecast, Inputs& inputs) {
    std::vector<double> degrees;
    if (forecast.is_list()) {
        for (const auto& item : forecast.items()) degrees.push_back(item.number());
    } else if (forecast.is_scalar() && parse_number(forecast.scalar)) {
        degrees.assign(hours_of_a_day, forecast.number());
    } else {
        degrees = read_one_column(forecast, inputs, {.usual_column = "temperature"}, false).columns.front();
    }
    if (degrees.size() != hours_of_a_day) {
        forecast.fail(fmt::format("forecast has {}, but it needs one for each of the day's 24 hours.",
                                  counted(degrees.size(), "temperature")));
    }
    DayValues values{};
    std::ranges::copy(degrees, values.begin());
    return values;
}

/// Splits the usable days into those to fit and those to test on, and says how many are lost to gaps.
void choose_days(const Node& fit, const Timeline& timeline, const Calendar& calendar, FittedLoad& load,
                 Inputs& inputs) {
    const Node* dates = fit.find("dates");
    const Node* tests = fit.find("test_dates");
    const Dates to_fit = dates != nullptr ? Dates(*dates) : Dates();
    const Dates to_test = tests != nullptr ? Dates(*tests) : Dates();
    const std::int64_t first = timeline.local(0).day_number;
    const std::int64_t last = timeline.local(timeline.hours - 1).day_number;
    std::vector<std::string> lost;
    for (std::int64_t number = first; number <= last; ++number) {
        const bool tested = to_test.contain(number);
        if (!calendar.includes(number) || !(tested || dates == nullptr || to_fit.contain(number))) continue;
        const LoadDay* day = find_day(load.history, number);
        day == nullptr ? lost.push_back(date_of(number))
                       : (tested ? load.test_days : load.fitted_days).push_back(*day);
    }
    const auto refuse_empty = [&](const Node& at) {
        at.fail(fmt::format("{} leaves no whole day of the chosen weekdays. The history runs from {} to {}.",
                            at.key, date_of(first), date_of(last)));
    };
    if (load.fitted_days.empty()) refuse_empty(dates != nullptr ? *dates : fit);
    if (tests != nullptr && load.test_days.empty()) refuse_empty(*tests);
    if (!lost.empty()) {
        inputs.warn(
            fit.where,
            fmt::format(
                "the fit leaves out {} with missing values or a change of the clocks, the first on {}.",
                counted(lost.size(), "day"), lost.front()));
    }
    if (timeline.start_utc_s && timeline.time_zone.empty() && timeline.utc_offset_s.empty()) {
        inputs.warn(fit.at("history").where,
                    "the history names no time_zone, so its days run from midnight to midnight as its times "
                    "are written.");
    }
}

/// Everything but the model.
FittedLoad read_history(const Node& fit, double scale, Inputs& inputs) {
    const Series history = read_one_column(fit.at("history"), inputs, power_request("load", scale), true);
    const Node* temperature = fit.find("temperature");
    const Node* knee = fit.find("knee");
    FittedLoad load{.has_temperature = temperature != nullptr,
                    .knee = knee != nullptr ? knee->number() : thesis_knee_f};
    load.history = whole_days(
        history.timeline, history.columns.front(),
        temperature != nullptr ? read_temperature(*temperature, fit.at("history"), history.timeline, inputs)
                               : std::vector<double>(history.timeline.hours));
    const LoadDays recorded = load.history;
    const Calendar calendar(fit);
    std::erase_if(load.history, [&](const LoadDay& day) { return !calendar.includes(day.number); });
    choose_days(fit, history.timeline, calendar, load, inputs);

    if (const Node* day = fit.find("day")) {
        load.day = read_date(*day);
        if (!calendar.has_weekday_of(load.day))
            day->fail(
                fmt::format("day is {}, which is not on one of the weekdays that are fitted.", day->text()));
    } else {
        load.day = load.fitted_days.back().number + 1;
        while (!calendar.has_weekday_of(load.day)) ++load.day;
    }
    if (const Node* forecast = fit.find("forecast")) {
        load.forecast_temperature = read_forecast(*forecast, inputs);
    } else if (const LoadDay* day = find_day(recorded, load.day); day != nullptr && load.has_temperature) {
        load.forecast_temperature = day->temperature;
    }
    return load;
}

LoadModel fit_model(const Node& fit, const Node& name, const FittedLoad& load, Inputs& inputs) {
    const std::vector<std::string> names{"historical", "regression", "arima"};
    const auto kind = static_cast<LoadModelKind>(name.position_among(names));
    const bool uses_temperature = kind != LoadModelKind::historical;
    if (uses_temperature && !load.has_temperature)
        name.fail(fmt::format("the model {} needs the key temperature.", name.text()));
    if (uses_temperature && !load.forecast_temperature) {
        fit.fail(
            fmt::format("the history has no temperatures for {}, the day to forecast. Give them as forecast, "
                        "or choose another day.",
                        date_of(load.day)));
    }
    const auto model = fit_load_model(kind, load.fitted_days, load.knee);
    if (!model) {
        name.fail(
            fmt::format("the model {} cannot be fitted to {}. historical needs 2 days and the others 6; for "
                        "arima, 6 must come a week after another.",
                        name.text(), counted(load.fitted_days.size(), "day")));
    }
    if (!model->mean_mw(load.day, {}, load.history)) {
        name.fail(
            fmt::format("the model arima forecasts {} from the two weeks before it, which the history lacks. "
                        "Choose another day.",
                        date_of(load.day)));
    }
    if (uses_temperature &&
        std::ranges::count(model->responses, 3, &TemperatureResponse::coefficients) == 0) {
        inputs.warn(name.where, fmt::format("hardly any temperatures lie on one side of the knee, {}, so the "
                                            "model {} has straight lines. "
                                            "For degrees Celsius, set knee: 18.3.",
                                            format_number(load.knee), name.text()));
    }
    return *model;
}

}  // namespace

std::vector<Load> read_fitted_loads(const Node& fit, double scale, Inputs& inputs) {
    fit.allow_keys({"model", "history", "temperature", "dates", "weekdays", "except", "test_dates", "day",
                    "forecast", "knee"});
    const auto names = fit.at("model").items();
    FittedLoad fitted = read_history(fit, scale, inputs);
    fitted.scale = scale;
    std::vector<Load> loads;
    for (const auto& name : names) {
        if (std::ranges::count(loads, name.text(), &Load::name) > 0)
            name.fail(fmt::format("the model {} is repeated.", name.text()));
        fitted.model = fit_model(fit, name, fitted, inputs);
        Load load{.name = name.text(),
                  .timeline = {hours_of_a_day},
                  .correlation = fitted.model.correlation,
                  .fitted = std::make_shared<FittedLoad>(fitted)};
        for (const double mean : fitted.mean_mw(0)) load.mean_mw.push_back(scale * mean);
        for (const double sd : fitted.model.sd_mw) load.sd_mw.push_back(scale * sd);
        loads.push_back(std::move(load));
    }
    return loads;
}

}  // namespace meritsweep
