#include "plan/read_sample.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "core/names.hpp"
#include "core/text.hpp"
#include "numerics/sampling/trajectory.hpp"
#include "plan/missed_values.hpp"
#include "plan/sample_distribution.hpp"
#include "plan/scenario_column.hpp"
#include "tabular/table/input_table.hpp"

namespace meritsweep {
namespace {

constexpr double most_sample_rows = 1e9;
constexpr std::size_t most_sampled_parameters = 200;
constexpr std::array<std::string_view, 5> drawing_keys{"design", "count", "parameters", "seed", "levels"};

const ParameterSpec& sampled_spec(const std::string& name, const std::vector<ParameterSpec>& known,
                                  const Location& where, const std::string& advice = "") {
    const ParameterSpec* spec = find_parameter(known, name);
    if (name == "system") throw InputError(where, "system cannot be sampled. List its files under sweep.");
    if (spec == nullptr) {
        std::vector<std::string> names;
        for (const auto& candidate : known) {
            if ((candidate.name.find('.') == std::string::npos) ||
                name.starts_with(candidate.name.substr(0, candidate.name.find('.') + 1)))
                add_name(names, candidate.name);
        }
        throw InputError(where, fmt::format("{} is not a parameter of this job's models.{}{}", name,
                                            suggestion(name, names), advice));
    }
    if (spec->kind == ParameterKind::list) {
        throw InputError(where, fmt::format("{} is a list, and cannot be sampled. Put it under set.", name));
    }
    return *spec;
}

std::vector<std::string> texts_in_column(const InputTable& table, std::size_t column) {
    std::vector<std::string> texts(table.rows());
    for (std::size_t row = 0; row < texts.size(); ++row) texts[row] = table.text(row, column);
    return texts;
}

/// pandas and R give their index no header, and pandas calls it "Unnamed: 0" once it has read it back.
bool is_unnamed(const std::string& header) {
    return header.empty() || header.starts_with("Unnamed: ");
}

/// The labels in a column with no name; none if it is empty or numbers the rows. Anything else may be a
/// parameter that has lost its header, and is refused.
std::vector<std::string> index_labels(const InputTable& table, std::size_t column) {
    auto cells = texts_in_column(table, column);
    if (std::ranges::all_of(cells, &std::string::empty)) return {};
    if (std::all_of(table.headers().begin(), table.headers().begin() + static_cast<std::ptrdiff_t>(column),
                    is_unnamed)) {
        const auto is_count = [](const std::string& cell) {
            return is_exactly_whole(parse_number(cell).value_or(0.5));
        };
        if (std::ranges::all_of(cells, is_count)) return {};
        if (!std::ranges::all_of(cells,
                                 [](const std::string& cell) { return parse_number(cell).has_value(); }))
            return cells;
    }
    throw InputError(
        table.header_location(),
        fmt::format("column {} has values but no name. Give it its parameter's, or remove it.", column + 1));
}

Sample read_scenarios(const Node& node, const std::vector<ParameterSpec>& known, Inputs& inputs) {
    for (const auto& entry : node.entries()) {
        if (std::ranges::count(drawing_keys, entry.key) == 0 ||
            (entry.key == "design" && same_name(entry.text(), "list")))
            continue;
        entry.fail(fmt::format(
            "{} does not go with a file of scenarios, whose rows are the points. Remove it.", entry.key));
    }
    const InputTable table = read_table(node, inputs, {"design", "ignore"});
    std::vector<std::size_t> ignored;
    if (const Node* ignore = node.find("ignore")) {
        for (const auto& name : ignore->texts()) ignored.push_back(table.require(name));
    }
    Sample sample{.design = SampleDesign::list, .count = table.rows()};
    const Location header = table.header_location();
    std::vector<std::string> index;
    for (std::size_t column = 0; column < table.headers().size(); ++column) {
        if (std::ranges::count(ignored, column) > 0) continue;
        if (is_unnamed(table.headers()[column])) {
            if (auto labels = index_labels(table, column); !labels.empty()) index = std::move(labels);
            continue;
        }
        const std::string name = parameter_of_header(table.headers()[column], known);
        if ((name == "scenario" || name == "name") && sample.names.empty()) {
            sample.names = texts_in_column(table, column);
            continue;
        }
        if (find_name(names_of(sample.parameters), name)) {
            throw InputError(header, fmt::format("there are two columns for {}. Remove one.", name));
        }
        const auto& spec =
            sampled_spec(name, known, header, " To skip a column, list it under ignore in the job's sample.");
        sample.parameters.push_back(read_scenario_column(table, column, name, spec, inputs));
    }
    if (sample.names.empty()) sample.names = std::move(index);
    if (sample.parameters.empty() || sample.count == 0) {
        throw InputError(
            header, "there are no scenarios. Give a column for each parameter and a row for each scenario.");
    }
    return sample;
}

std::uint64_t read_levels(const Node& levels, SampleDesign design) {
    if (design != SampleDesign::morris) levels.fail("levels belongs to the design morris. Remove it.");
    const auto count = levels.whole(at_least(2).up_to(1000));
    if (count % 2 != 0) {
        levels.fail(
            fmt::format("levels is {}, but it must be even, since a step is half of the levels.", count));
    }
    return static_cast<std::uint64_t>(count);
}

}  // namespace

Sample read_sample(const Node& node, const std::vector<ParameterSpec>& known, std::uint64_t seed,
                   Inputs& inputs) {
    if (node.find("file") != nullptr) return read_scenarios(node, known, inputs);
    std::vector<std::string> keys(drawing_keys.begin(), drawing_keys.end());
    keys.emplace_back("file");
    node.allow_keys(keys);

    Sample sample{.seed = seed};
    sample.design = static_cast<SampleDesign>(node.at("design").position_among(design_names));
    if (sample.design == SampleDesign::list)
        node.fail("the design list needs the key file, a table of scenarios.");
    const bool needs_spread =
        sample.design == SampleDesign::saltelli || sample.design == SampleDesign::morris;
    sample.count = static_cast<std::uint64_t>(
        node.at("count").whole(at_least(needs_spread ? 2 : 1).up_to(most_sample_rows)));
    if (const Node* own = node.find("seed"))
        sample.seed = static_cast<std::uint64_t>(own->whole(at_least(0)));
    if (const Node* levels = node.find("levels")) sample.levels = read_levels(*levels, sample.design);

    const Node& parameters = node.at("parameters");
    if (parameters.entries().empty() || parameters.entries().size() > most_sampled_parameters) {
        parameters.fail(fmt::format("parameters has {} entries, but a sample takes from 1 to {}.",
                                    parameters.entries().size(), most_sampled_parameters));
    }
    for (const auto& entry : parameters.entries()) {
        auto& parameter = sample.parameters.emplace_back(
            read_distribution(entry, sampled_spec(entry.key, known, entry.where), inputs));
        if (sample.design != SampleDesign::morris) continue;
        sort_for_morris(parameter);
        parameter.own_levels = needs_own_levels(parameter, sample.levels);
    }
    warn_of_missed_values(sample, parameters, inputs);
    return sample;
}

}  // namespace meritsweep
