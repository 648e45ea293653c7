#include "plan/read_sample.hpp"

#include <catch2/catch.hpp>

#include "models/shared.hpp"
#include "numerics/sampling/design.hpp"
#include "scenario/features.hpp"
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
