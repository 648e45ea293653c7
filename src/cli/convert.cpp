#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

#include "calendar/time_text.hpp"
#include "cli/command.hpp"
#include "core/text.hpp"
#include "results/csv.hpp"
#include "tabular/inputs.hpp"
#include "tabular/series/read_series.hpp"
#include "tabular/yaml/node.hpp"

namespace meritsweep {
namespace {

/// Each is the key of a series in a system file, with hyphens for underscores.
std::vector<Option> series_options() {
    return {{"--column", "C",
             "The column of values, or the row if the hours run across. Several give a column each.", false,
             true},
            {"--where", "K=V", "Keep the rows whose column K holds V. The same K again allows another V.",
             false, true},
            {"--time-zone", "Z", "The zone of times that name none: Europe/Berlin, UTC+10."},
            {"--by", "K", "Print a column for each value of the column K."},
            {"--time-column", "C", "The columns that hold the time, if the right ones are not found.", false,
             true},
            {"--date-order", "ORDER", "day_first or month_first, for dates such as 03/04/2022."},
            {"--stamps", "END", "beginning or ending: which end of its interval a time is."},
            {"--step-minutes", "N", "The length of a numbered period."},
            {"--start", "TIME", "The time of the first hour, if the hours are only numbered."},
            {"--from", "TIME", "The first date or time to print."},
            {"--to", "TIME", "The last date to print, or the time to stop at."},
            {"--aggregate", "RULE", "mean or sum, for steps shorter than an hour."},
            {"--fill", "RULE", "interpolate, previous, previous_day or zero, for gaps."},
            {"--duplicates", "RULE", "first, last, mean or sum, for rows with the same time."},
            {"--skipped-hour", "RULE", "drop or refuse, for a row in the hour that the clocks skip."},
            {"--valid", "FROM..TO", "Values outside are gaps. Either end may be left out."},
            {"--dip-below", "SHARE", "An hour below this share of those around it is a gap."},
            {"--unit", "UNIT", "The values' unit, if the header has none or a wrong one: kW, ct/kWh."},
            {"--scale", "FACTOR", "Multiplies every value."},
            {"--columns", "NEW=OLD", "Gives a column another name.", false, true},
            {"--join", "K=FILE", "Adds the columns of another table, matched by the column K of both."},
            {"--sheet", "NAME", "A workbook's sheet, or all.", false, true},
            {"--encoding", "NAME", "The code page of a file that is not Unicode."},
            {"--separator", "CHARACTER",
             "What separates the cells: comma, semicolon, tab, space or a character."},
            {"--decimal", "MARK", "point or comma."},
            {"--header-row", "N", "The line of the header."}};
}

Node conditions(const std::vector<std::string>& given) {
    Node where{.kind = Node::Kind::map, .key = "where"};
    for (const auto& condition : given) {
        const std::size_t equals = condition.find('=');
        if (equals == std::string::npos)
            throw InputError({}, fmt::format("--where is \"{}\", but it must be COLUMN=VALUE.", condition));
        const std::string column = condition.substr(0, equals);
        auto values = std::ranges::find(where.children, column, &Node::key);
        if (values == where.children.end())
            values = where.children.insert(values, Node{.kind = Node::Kind::list, .key = column});
        values->children.push_back(scalar_node(column, condition.substr(equals + 1)));
    }
    return where;
}

Node renamings(const std::vector<std::string>& given) {
    Node columns{.kind = Node::Kind::map, .key = "columns"};
    for (const auto& pair : given) {
        const std::size_t equals = pair.find('=');
        if (equals == std::string::npos)
            throw InputError({}, fmt::format("--columns is \"{}\", but it must be NEW=OLD.", pair));
        columns.children.push_back(scalar_node(pair.substr(0, equals), pair.substr(equals + 1)));
    }
    return columns;
}

Node second_table(const std::string& given) {
    const std::size_t equals = given.find('=');
    if (equals == std::string::npos)
        throw InputError({}, fmt::format("--join is \"{}\", but it must be COLUMN=FILE.", given));
    return map_node(
        "join", {scalar_node("on", given.substr(0, equals)), scalar_node("file", given.substr(equals + 1))});
}

Node valid_range(const std::string& given) {
    const std::size_t dots = given.find("..");
    if (dots == std::string::npos)
        throw InputError({},
                         fmt::format("--valid is \"{}\", but it must be FROM..TO, such as 0..90000.", given));
    Node valid = map_node(
        "valid", {scalar_node("from", given.substr(0, dots)), scalar_node("to", given.substr(dots + 2))});
    std::erase_if(valid.children, [](const Node& end) { return end.scalar.empty(); });
    return valid;
}

Node reference_of(const Arguments& arguments) {
    Node reference{.kind = Node::Kind::map, .children = {scalar_node("file", arguments.text("FILE"))}};
    for (const auto& option : series_options()) {
        if (!arguments.has(option.names)) continue;
        std::string key = option.names.substr(2);
        std::ranges::replace(key, '-', '_');
        Node values = list_node(key, arguments.all(option.names));
        if (key == "where") values = conditions(arguments.all(option.names));
        if (key == "columns") values = renamings(arguments.all(option.names));
        if (key == "valid") values.children = {valid_range(values.children.back().scalar)};
        if (key == "join") values.children = {second_table(values.children.back().scalar)};
        reference.children.push_back(option.repeatable ? values : values.children.back());
    }
    return reference;
}

/// The readers' advice names keys; here the user has options.
std::string in_terms_of_options(std::string message) {
    for (const auto& option : series_options()) {
        std::string key = "the key `" + option.names.substr(2) + "`";
        std::ranges::replace(key, '-', '_');
        for (auto at = message.find(key); at != std::string::npos; at = message.find(key))
            message.replace(at, key.size(), option.names);
    }
    return message;
}

Series read(const Arguments& arguments, Inputs& inputs) {
    try {
        Series series = read_series(reference_of(arguments), inputs, {});
        const Location file{arguments.text("FILE")};
        if (!series.timeline.start_utc_s) {
            throw InputError(
                file,
                "no column of dates was found. Name it with --time-column or, if the hours are only "
                "numbered, give the first one's time with --start.");
        }
        if (series.timeline.time_zone.empty()) {
            throw InputError(
                file, "its times name no time zone. Give it with --time-zone: Europe/Berlin, UTC+10, UTC.");
        }
        return series;
    } catch (const InputError& error) {
        throw InputError({}, in_terms_of_options(error.what()));
    }
}

ExitCode convert(const Arguments& arguments) {
    Inputs inputs;
    const Series series = read(arguments, inputs);
    for (const auto& warning : inputs.warnings())
        fmt::print(stderr, "warning: {}\n", in_terms_of_options(warning));
    for (const auto& note : inputs.notes()) fmt::print(stderr, "note: {}\n", in_terms_of_options(note));
    std::string line = "time_utc";
    for (const auto& name : series.names) {
        line += ',';
        append_csv_text(line, series.names.size() == 1 && !arguments.has("--by") ? "value" : name);
    }
    fmt::print("{}\n", line);
    std::int64_t time_s = series.timeline.start_utc_s.value_or(0);
    for (std::size_t hour = 0; hour < series.timeline.hours; ++hour, time_s += 3600) {
        line = wall_time_text(time_s) + "Z";
        for (const auto& column : series.columns) {
            line += ',';
            append_number(line, column[hour]);
        }
        fmt::print("{}\n", line);
    }
    if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to the standard output.");
    return ExitCode::done;
}

}  // namespace

Command convert_command() {
    std::vector<Option> options = series_options();
    options.insert(options.begin(), {"FILE", "", "An operator's download: CSV or .xlsx.", true});
    return {.name = "convert",
            .help = "Print an operator's file as clean hourly CSV, in UTC.",
            .options = std::move(options),
            .run = convert};
}

}  // namespace meritsweep
