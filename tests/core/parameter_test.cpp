#include "core/parameter.hpp"

#include <catch2/catch.hpp>
#include <cmath>

#include "core/error.hpp"
#include "core/model.hpp"
#include "core/reused.hpp"
#include "numerics/random.hpp"

using namespace meritsweep;
using Catch::Contains;

namespace {

enum class Way { exact, rough };

const RealParameter share("share", "Share", "", above(0).up_to(1), 0.5, "");
const WholeParameter draws("draws", "Draws", "", at_least(0), 10.0, "");
const RealParameter scale("scale", "Scale", "", at_least(0), 1.0, "", "technology");
const OptionalParameter target("target", "Target", "h", at_least(0), "no target", "");
const Parameter<Way> way("way", "Way", Texts{"exact", "rough"}, "");
const ListParameter windows("windows", "Windows", "all hours", "");

Value parsed(const ParameterSpec& spec, const std::string& text) {
    return parse_parameter(spec, spec.name, text);
}

}  // namespace

TEST_CASE("a range includes the ends that it says") {
    CHECK(above(0).up_to(1).contains(1));
    CHECK_FALSE(above(0).up_to(1).contains(0));
    CHECK(at_least(0).below(1).contains(0));
    CHECK_FALSE(at_least(0).below(1).contains(1));
    CHECK_FALSE(Range{}.contains(NAN));
    CHECK(describe(above(0).up_to(1)) == "a number above 0 and up to 1");
    CHECK(describe(below(0), true) == "a whole number below 0");
    CHECK(describe({}) == "a number");
}

TEST_CASE("a value out of range gets the likely mistake") {
    CHECK_THROWS_WITH(parsed(share, "80"),
                      "share is 80, but it must be a number above 0 and up to 1. Did you mean 0.8?");
    CHECK_THROWS_WITH(parsed(share, "1.5"), !Contains("Did you mean"));
    CHECK_THAT(out_of_range("slope", 200, below(0)), Contains("Did you mean -200?"));
    CHECK_THROWS_WITH(parsed(way, "ruogh"), Contains("exact or rough. Did you mean rough?"));
    CHECK_THROWS_WITH(parsed(share, " "), Contains("share is empty"));
    CHECK_THROWS_AS(parsed(draws, "2.5"), ParameterError);
}

TEST_CASE("a whole number too large to hold is refused with the limit") {
    CHECK(parsed(draws, "9007199254740992") == Value(0x1p53));
    CHECK_THROWS_WITH(
        parsed(draws, "9223372036854775807"),
        "draws is about 9.22e+18, but it must be a whole number from 0 and up to 9007199254740992.");
    CHECK_THAT(out_of_range("shift", -1e17, {}, true), Contains("from -9007199254740992."));
}

TEST_CASE("one value has one spelling, so that it has one key in the store") {
    CHECK(parsed(way, " ROUGH ") == Value("rough"));
    CHECK(parsed(draws, "1e3") == Value(1000.0));
    CHECK_FALSE(std::signbit(std::get<double>(parsed(scale, "-0"))));
}

TEST_CASE("a family has members, and may have nothing else") {
    const std::vector<ParameterSpec> specs{share, scale};
    CHECK(find_parameter(specs, "scale.gas") == &specs[1]);
    for (const char* other : {"scale.", "scales", "share.gas"})
        CHECK(find_parameter(specs, other) == nullptr);

    ParameterSpec family = scale;
    family.members_only = true;
    CHECK_THROWS_WITH(parse_parameter(family, "scale", "1"), Contains("write scale.NAME"));
    CHECK_THROWS_WITH(parse_parameter(family, "pool.scale", "1"), Contains("write pool.scale.NAME"));
    CHECK(parse_parameter(family, "scale.small_scale", "2") == Value(2.0));
}

TEST_CASE("a model follows its own name for a parameter in place of the plain one") {
    ModelSpec model{.name = "pool", .parameters = {share}};
    CHECK(local_name(model, "pool.share") == "share");
    CHECK(local_name(model, "pooled.share") == "pooled.share");
    CHECK(find_parameter(model, "share") != nullptr);
    CHECK(find_parameter(model, "zonal.share") == nullptr);
    model.own_values = {"share"};
    CHECK(find_parameter(model, "share") == nullptr);
    CHECK(find_parameter(model, "pool.share") != nullptr);
}

TEST_CASE("parameters are read with their types, and have their defaults until set") {
    const std::vector<ParameterSpec> specs{draws, scale, target, way, windows};
    const Parameters usual(specs, {{"share", 0.1}});
    CHECK(usual[draws] == 10);
    CHECK(usual[way] == Way::exact);
    CHECK_FALSE(usual[target]);
    CHECK(usual[windows].empty());
    CHECK(usual.members(scale).empty());
    CHECK(usual.or_default(share) == 0.5);
    CHECK_THROWS_AS(usual[share], std::logic_error);

    const Parameters set(
        specs,
        {{"way", "rough"}, {"target", 3.0}, {"windows", "1-2,5"}, {"scale.oil", 3.0}, {"scale.gas", 2.0}});
    CHECK(set[way] == Way::rough);
    CHECK(set[target] == 3);
    CHECK(set[windows] == Texts{"1-2", "5"});
    CHECK(set[scale] == 1);
    CHECK(set.members(scale) == std::vector<std::pair<std::string, double>>{{"gas", 2}, {"oil", 3}});
    CHECK_FALSE(set.agree_through(Stage::cheap, usual));
}

TEST_CASE("a stage is computed again exactly when a value of it or of an earlier stage changes") {
    std::vector<ParameterSpec> specs;
    for (const Stage stage : {Stage::system, Stage::costly, Stage::moderate, Stage::cheap})
        specs.push_back({.name = "p" + std::to_string(specs.size()), .default_value = 0.0, .stage = stage});
    const int stage = GENERATE(0, 1, 2, 3);
    Reused<std::vector<Value>> reused(static_cast<Stage>(stage));
    std::vector<Parameters> cursors(2, Parameters(specs, {}));
    std::vector<Value> before;
    Random random(3);
    for (int step = 0; step < 2000; ++step) {
        Parameters& parameters = cursors[random.index(2)];
        if (random.index(10) == 0) parameters = random.index(2) == 0 ? cursors[0] : Parameters(specs, {});
        if (random.index(3) > 0) parameters.set(random.index(4), static_cast<double>(random.index(2)));
        std::vector<Value> relevant(parameters.values().begin(), parameters.values().begin() + stage + 1);
        bool computed = false;
        REQUIRE(reused.get(parameters, [&] {
            computed = true;
            return relevant;
        }) == relevant);
        REQUIRE(computed == (relevant != before));
        before = relevant;
    }
}

TEST_CASE("a stage that failed leaves no older value to be reused") {
    Reused<double> reused(Stage::costly);
    const Parameters first({share}, {});
    const Parameters second({share}, {{"share", 0.9}});
    reused.get(first, [] { return 1.0; });
    CHECK_THROWS(reused.get(second, []() -> double { throw EvaluationError("no"); }));
    CHECK(reused.get(second, [] { return 2.0; }) == 2);
}
