#include "plan/read_sample.hpp"

#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <set>

#include "models/shared.hpp"
#include "numerics/sampling/design.hpp"
#include "numerics/sampling/elementary_effects.hpp"
#include "scenario/features.hpp"
#include "scenario/parameters.hpp"
#include "support/paths.hpp"
#include "tabular/yaml/parse.hpp"

using namespace meritsweep;
using Catch::Contains;

namespace {

struct SampleReader {
    test::Scratch folder;
    Inputs inputs;

    Sample operator()(const std::string& yaml) {
        const auto known = with_market_parameters({shared::firms,
                                                   shared::beta,
                                                   shared::method,
                                                   market::load_scale,
                                                   market::added_firm_mw,
                                                   market::fuel_price,
                                                   {.name = "load_case", .kind = ParameterKind::text},
                                                   {.name = "pdfcr", .range = above(0).up_to(1)},
                                                   {.name = "windows", .kind = ParameterKind::list}},
                                                  {});
        return read_sample(parse_yaml("sample: " + yaml, folder.path("job.yaml")).at("sample"), known, 7,
                           inputs);
    }

    Sample drawing(const std::string& parameters) {
        return (*this)("{design: sobol, count: 512, parameters: {" + parameters + "}}");
    }

    Sample scenarios(const std::string& csv, const std::string& keys = "") {
        folder.write("scenarios.csv", csv);
        return (*this)("{file: scenarios.csv" + keys + "}");
    }
};

}  // namespace

TEST_CASE("a distribution that can leave the range is truncated, with a note") {
    SampleReader read;
    const auto design = make_design(read.drawing("pdfcr: {normal: [1, 0.1]}, firms: {uniform: [-1, 2]}"));
    REQUIRE(read.inputs.warnings().size() == 2);
    for (const auto& warning : read.inputs.warnings())
        CHECK_THAT(warning, Contains("job.yaml:1") && Contains("cuts off 50%"));
    int single_firms = 0;
    for (std::uint64_t index = 0; index < design->size(); ++index) {
        const auto point = design->point(index);
        REQUIRE(above(0).below(1).contains(std::get<double>(point[0])));
        single_firms += point[1] == Value(1.0) ? 1 : 0;
    }
    CHECK(single_firms == 256);
}

TEST_CASE("a distribution that stays in the range needs no note") {
    SampleReader read;
    const Sample sample = read.drawing(
        "beta: {uniform: [0, 1]}, cost_scale.gas: {normal: [1, 0.1], min: 0.9}, "
        "method: {values: [exact, edgeworth], weights: [3, 1]}");
    CHECK(read.inputs.warnings().empty());
    CHECK(sample.seed == 7);
    CHECK(sample.parameters[0].high < 1);
    CHECK(sample.parameters[1].low == 0.9);
    CHECK(sample.parameters[2].arguments == std::vector<double>{3, 1});
}

TEST_CASE("a bare list is a list of values, with a warning if it looks like a range") {
    SampleReader read;
    CHECK(read.drawing("firms: [3, 4, 6], beta: [0.5, 0.9]").parameters[0].values.size() == 3);
    REQUIRE(read.inputs.warnings().size() == 1);
    CHECK_THAT(read.inputs.warnings()[0], Contains("beta takes only these two values"));
}

TEST_CASE("a bad distribution is refused with its cause") {
    const auto [parameters, cause] = GENERATE(table<std::string, std::string>({
        {"frims: {uniform: [2, 6]}", "Did you mean firms?"},
        {"firms: {unifrom: [2, 6]}", "Did you mean uniform?"},
        {"firms: 6", "needs a distribution"},
        {"firms: {uniform: [2.5, 6]}", "whole numbers at both ends"},
        {"firms: {values: [2, 0]}", "firms is 0"},
        {"firms: {values: [2, 3], weights: [1]}", "one weight for each value"},
        {"firms: {values: [2, 3], min: 1}", "min does not go with values"},
        {"beta: {uniform: [0.9, 0.1]}", "low below high"},
        {"beta: {uniform: [0.1]}", "[low, high]"},
        {"beta: {uniform: [0, 1], normal: [0, 1]}", "exactly one"},
        {"beta: {normal: [0.5, 0]}", "standard deviation above 0"},
        {"beta: {normal: [0.5, 0.1], min: 0.6, max: 0.4}", "min and max"},
        {"beta: {triangular: [0.1, 0.9, 0.5]}", "the mode"},
        {"beta: {log_uniform: [0, 0.5]}", "low above 0"},
        {"beta: {uniform: [-1e308, 1e308]}", "beyond 1e15"},
        {"pdfcr: {uniform: [60, 90]}", "Did you mean 0.6?"},
        {"pdfcr: {normal: [80, 5]}", "Did you mean 0.8?"},
        {"method: {uniform: [0, 1]}", "not a number"},
        {"windows: {values: [1-2]}", "cannot be sampled"},
        {"", "from 1 to 200"},
    }));
    CHECK_THROWS_WITH(SampleReader().drawing(parameters), Contains("job.yaml:1") && Contains(cause));
}

TEST_CASE("a bad design is refused with its cause") {
    const auto [keys, cause] = GENERATE(table<std::string, std::string>({
        {"design: satelli, count: 8", "Did you mean saltelli?"},
        {"design: sobol", "count"},
        {"design: saltelli, count: 1", "from 2"},
        {"design: morris, count: 8, levels: 5", "even"},
        {"design: sobol, count: 8, levels: 4", "morris"},
        {"design: list", "file"},
        {"file: a.csv", "does not go with a file"},
    }));
    CHECK_THROWS_WITH(SampleReader()("{" + keys + ", parameters: {beta: {uniform: [0, 1]}}}"),
                      Contains(cause));
}

TEST_CASE("a file of scenarios gives its rows as points") {
    SampleReader read;
    const Sample sample = read.scenarios(
        "Scenario,Firms,cost_scale.Gas,method,notes\nbase,6,1,exact,a\ndear,3,1.5,edgeworth,b\n",
        ", ignore: notes");
    CHECK(sample.names == std::vector<std::string>{"base", "dear"});
    CHECK(sample.parameters[1].name == "cost_scale.Gas");
    CHECK(make_design(sample)->size() == 2);
    CHECK(
        SampleReader().scenarios("firms;beta\n3;0,5\n4;0,75\n", ", where: {firms: 4}").parameters[1].values ==
        std::vector<Value>{0.75});
    CHECK(make_design(sample)->point(1) == std::vector<Value>{3.0, 1.5, "edgeworth"});
}

TEST_CASE("a scenario's values are converted to the parameter's unit") {
    const auto [csv, keys, name, value] = GENERATE(table<std::string, std::string, std::string, double>({
        {"name,load_scale (%)\nx,120\n", "", "load_scale", 1.2},
        {"name,load_scale_pct\nx,120\n", "", "load_scale", 1.2},
        {"name,load_scale\n,%\nx,120\n", "", "load_scale", 1.2},
        {"name,Growth (%)\nx,120\n", ", columns: {load_scale: Growth}", "load_scale", 1.2},
        {"name,cost_scale.Gas (%)\nx,120\n", "", "cost_scale.Gas", 1.2},
        {"name,cost_scale.PV kW\nx,1.2\n", "", "cost_scale.PV kW", 1.2},
        {"name,added_firm_gw\nx,0.3\n", "", "added_firm_mw", 300},
        {"name,added_firm_mw (GW)\nx,0.3\n", "", "added_firm_mw", 300},
        {"name,Added firm [kW]\nx,300\n", "", "added_firm_mw", 0.3},
        {"name,added_firm_mw\nx,300\n", "", "added_firm_mw", 300},
    }));
    CAPTURE(csv);
    const Sample sample = SampleReader().scenarios(csv, keys);
    CHECK(sample.parameters[0].name == name);
    CHECK(sample.parameters[0].values == std::vector<Value>{value});
}

TEST_CASE("a scenario's unit that cannot be converted is refused, or for a fuel pointed out") {
    for (const std::string header : {"load_scale (MW)", "added_firm_mw (%)", "added_firm_mw (MWh)"}) {
        CHECK_THROWS_WITH(SampleReader().scenarios("name," + header + "\nx,5\n"),
                          Contains("scenarios.csv:1") && Contains("cannot be converted"));
    }
    SampleReader read;
    const Sample sample = read.scenarios("name,fuel_price.gas (ct/kWh)\nx,3\n");
    CHECK(sample.parameters[0].values == std::vector<Value>{30.0});
    CHECK_THAT(join(read.inputs.warnings(), "\n"), Contains("fuel_price.gas is given per MWh"));
}

TEST_CASE("a bad file of scenarios is refused at its line") {
    const auto [csv, line, cause] = GENERATE(table<std::string, std::string, std::string>({
        {"firms,beta\n3,0.5\n4,95\n", "3", "Did you mean 0.95?"},
        {"firms,beta\n3.5,0.5\n", "2", "whole number"},
        {"firms,beta\n3,\n", "2", "empty"},
        {"firms,method\n3,exakt\n", "2", "exact"},
        {"frims,beta\n3,0.5\n", "1", "Did you mean firms?"},
    }));
    CHECK_THROWS_WITH(SampleReader().scenarios(csv), Contains("scenarios.csv:" + line) && Contains(cause));
    CHECK_THROWS_AS(SampleReader().scenarios("firms,beta\n"), InputError);
}

namespace {

std::set<Value> reached_values(const Sample& sample) {
    const auto design = make_design(sample);
    std::set<Value> values;
    for (std::uint64_t index = 0; index < design->size(); ++index) values.insert(design->point(index)[0]);
    return values;
}

/// "[1, 2, 3]" or "[y1, y2, y3]".
std::string listing(const std::string& prefix, int count) {
    Texts values;
    for (int value = 1; value <= count; ++value) values.push_back(prefix + std::to_string(value));
    return "[" + join(values, ", ") + "]";
}

std::string sample_of(const std::string& design, int count, int seed, const std::string& parameter) {
    return fmt::format(
        "{{design: {}, count: {}, seed: {}, parameters: {{{}, beta: {{uniform: [0.1, 0.9]}}}}}}", design,
        count, seed, parameter);
}

}  // namespace

TEST_CASE("every design reaches every value, or names exactly those that it misses") {
    const std::string design = GENERATE("random", "latin_hypercube", "sobol", "saltelli", "morris");
    const std::string parameter =
        GENERATE("load_case: [y1, y2, y3, y4, y5, y6, y7]", "firms: {uniform: [1, 7]}",
                 "firms: {triangular: [1, 1, 7]}", "firms: {normal: [4, 1], min: 1, max: 7}",
                 "firms: {values: [1, 2, 3, 4, 5, 6, 7], weights: [9, 1, 0.01, 1, 1, 1, 9]}");
    const bool of_texts = parameter.starts_with("load");
    for (const int count : {2, 5, 9, 40, 300}) {
        INFO(design << ", " << parameter << ", count " << count);
        SampleReader read;
        const auto reached = reached_values(read(sample_of(design, count, count, parameter)));
        Texts missed;
        for (int n = 1; n <= 7; ++n) {
            const Value value = of_texts ? Value("y" + std::to_string(n)) : Value(static_cast<double>(n));
            if (!reached.contains(value)) missed.push_back(to_text(value));
        }
        REQUIRE(read.inputs.warnings().size() == (missed.empty() ? 0 : 1));
        if (!missed.empty())
            CHECK_THAT(read.inputs.warnings()[0],
                       Contains("job.yaml:1") && Contains("is never " + one_of(missed) + " in"));
    }
}

TEST_CASE("a long range of whole numbers is not expected to be reached") {
    SampleReader read;
    read(sample_of("sobol", 8, 1, "firms: {uniform: [1, 1000]}"));
    CHECK(read.inputs.warnings().empty());
}

TEST_CASE("as many Morris trajectories as a list has values reach them all") {
    const int values = GENERATE(range(5, 14));
    const std::string parameter =
        GENERATE_COPY("load_case: " + listing("y", values), "firms: " + listing("", values));
    for (int seed = 0; seed < 10; ++seed)
        CHECK(std::ssize(reached_values(SampleReader()(sample_of("morris", values, seed, parameter)))) ==
              values);
}

TEST_CASE("Morris's steps compare every two texts, so that no pattern among them hides") {
    const int values = GENERATE(4, 5, 6);
    const auto design =
        make_design(SampleReader()(sample_of("morris", 200, 1, "load_case: " + listing("y", values))));
    std::set<std::set<Value>> pairs;
    for (std::uint64_t first = 0; first < design->size(); first += 3)
        pairs.insert({design->point(first)[0], design->point(first + 2)[0]});
    CHECK(std::ssize(pairs) == values * (values - 1) / 2);
}

TEST_CASE(
    "a list with levels of its own gives a linear result's change, and moves no other parameter's points") {
    const Sample own = SampleReader()(sample_of("morris", 400, 1, "firms: " + listing("", 5)));
    REQUIRE(own.parameters[0].own_levels);
    Sample shared = own;
    shared.parameters[0].own_levels = false;
    const auto design = make_design(own);
    const auto released = make_design(shared);
    ElementaryEffects effects(2, own.count);
    for (std::uint64_t trajectory = 0; trajectory < own.count; ++trajectory) {
        std::vector<double> results;
        for (std::uint64_t index = 3 * trajectory; index < 3 * trajectory + 3; ++index) {
            REQUIRE(design->point(index)[1] == released->point(index)[1]);
            results.push_back(10 * std::get<double>(design->point(index)[0]));
        }
        effects.add(morris_trajectory(own, trajectory), results);
    }
    // The steps are 1-3, 1-4, 2-4, 2-5 and 3-5, each as often, so the effects are 40, 60, 40, 60 and 40.
    CHECK(effects.estimate(10, Random(1)).value()[0].mu == Approx(48));
}

TEST_CASE("Morris's steps go by the size of listed numbers, not by the order in which they are written") {
    const auto listed = [](const std::string& list) {
        return SampleReader()(sample_of("morris", 20, 1, "firms: " + list)).parameters[0];
    };
    CHECK(listed("[2, 8, 3, 9]").values == std::vector<Value>{2.0, 3.0, 8.0, 9.0});
    CHECK(listed("{values: [8, 2, 3], weights: [1, 5, 2]}").arguments == std::vector<double>{5, 2, 1});
}

TEST_CASE("lists that Morris's levels already cover keep them") {
    const std::string parameter =
        GENERATE("load_case: [a]", "load_case: [a, b]", "load_case: [a, b, c]", "firms: [2, 3, 5, 8]");
    CHECK_FALSE(SampleReader()(sample_of("morris", 20, 1, parameter)).parameters[0].own_levels);
}

TEST_CASE("the index that pandas or R wrote is skipped, or labels the scenarios") {
    for (const char* csv :
         {",firms\n0,3\n7,4\n", "\"\",\"firms\"\n\"1\",3\n\"2\",4\n", ",Unnamed: 0,firms\n0,0,3\n1,1,4\n"}) {
        const Sample sample = SampleReader().scenarios(csv);
        REQUIRE(sample.parameters.size() == 1);
        CHECK(sample.parameters[0].values == std::vector<Value>{3.0, 4.0});
        CHECK(sample.names.empty());
    }
    CHECK(SampleReader().scenarios(",firms\nlow,3\nhigh,4\n").names == Texts{"low", "high"});
    CHECK(SampleReader().scenarios(",name,firms\na,low,3\nb,high,4\n").names == Texts{"low", "high"});
    CHECK_THROWS_WITH(SampleReader().scenarios(",firms\n0.9,3\n1.1,4\n"),
                      Contains("column 1 has values but no name"));
    CHECK_THROWS_WITH(SampleReader().scenarios("beta,,firms\n0.5,1,3\n"),
                      Contains("column 2 has values but no name"));
}
