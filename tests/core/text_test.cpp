#include "core/text.hpp"

#include <catch2/catch.hpp>

#include "core/error.hpp"
#include "core/names.hpp"
#include "core/value.hpp"

using namespace meritsweep;
using Words = std::vector<std::string>;

TEST_CASE("splitting keeps empty parts, and joining undoes it") {
    CHECK(split("a,,b,", ',') == Words{"a", "", "b", ""});
    CHECK(split("", ',').empty());
    const std::string text = GENERATE("", ",", "a", ",a,,b");
    CHECK(join(split(text, ','), ",") == text);
}

TEST_CASE("trimming and lower case leave other scripts alone") {
    CHECK(trimmed(" \t a b\r\n") == "a b");
    CHECK(trimmed(" \n").empty());
    CHECK(lower_case("Gas_Ö@[") == "gas_Ö@[");
}

TEST_CASE("counts and lists read as English") {
    CHECK(counted(1, "point") == "1 point");
    CHECK(counted(0, "point") == "0 points");
    CHECK(with_commas(999) == "999");
    CHECK(with_commas(100'000) == "100,000");
    CHECK(with_commas(UINT64_MAX) == "18,446,744,073,709,551,615");
    CHECK(one_of({"a"}) == "a");
    CHECK(one_of({"a", "b", "c"}) == "a, b or c");
    CHECK(located({"job.yaml", 9}, "why") == "job.yaml:9: why");
    CHECK(located({"job.yaml"}, "why") == "job.yaml: why");
    CHECK(located({}, "why") == "why");
}

TEST_CASE("a near miss is suggested, and otherwise the choices are listed") {
    const Words known{"firms", "demand_slope", "beta"};
    CHECK(nearest("frims", known) == "firms");
    CHECK(nearest("BETA", known) == "beta");
    CHECK(nearest("demand", known) == "demand_slope");
    CHECK_FALSE(nearest("zone", known));
    CHECK(suggestion("firm", known) == " Did you mean firms?");
    CHECK(suggestion("zone", known) == " Expected firms, demand_slope or beta.");
    CHECK(suggestion("zone", {}).empty());
    CHECK_THAT(suggestion("zone", Words(1010, "a")), Catch::EndsWith("or one of 1,000 more."));
}

TEST_CASE("only a whole, finite, decimal text is a number") {
    CHECK(parse_number("+1.5e3") == 1500);
    CHECK(parse_number("-.5") == -0.5);
    const std::string text =
        GENERATE("", "+", "+-1", "++1", "1,5", " 1", "1 ", "0x10", "nan", "inf", "1e999", "1e");
    INFO(text);
    CHECK_FALSE(parse_number(text));
}

TEST_CASE("flags are three pairs of words") {
    for (const char* yes : {"TRUE", "Yes", "1"}) CHECK(parse_flag(yes) == true);
    for (const char* no : {"false", "NO", "0"}) CHECK(parse_flag(no) == false);
    for (const char* neither : {"", "2", "y"}) CHECK_FALSE(parse_flag(neither).has_value());
}

TEST_CASE("numbers are written as briefly as reads back") {
    CHECK(format_number(0.1 + 0.2) == "0.30000000000000004");
    CHECK(format_number(1e15) == "1000000000000000");
    CHECK(format_number(1e16) == "1e+16");
    CHECK(format_number(-0.0) == "0");
    CHECK(format_number(-2.2250738585072014e-308) == "-2.2250738585072014e-308");
}

TEST_CASE("values are written for people and as JSON") {
    std::string json;
    for (const Value& value : {Value(), Value(2.5), Value("a\"\\\n")}) append_json(json += ' ', value);
    CHECK(json == R"( null 2.5 "a\"\\\u000a")");
    CHECK(to_text(Value()).empty());
    CHECK(to_text(Value(3.0)) == "3");
    CHECK_FALSE(is_empty(Value("")));
}

TEST_CASE("the hash of content is XXH3's, on which stored results and saved networks rely") {
    CHECK(content_hash("") == "99aa06d3014798d86001c324468d497f");  // xxHash's own test vector.
    CHECK(content_hash("a") != content_hash(std::string("a\0", 2)));
}

TEST_CASE("names match in any letter case, in Latin, Greek and Cyrillic") {
    CHECK(folded("ÅÖ ŁÓDŹ ŠŽ Ș ΑΘ ΆΈΉΊΌΎΏ Σ КИЇВ") == "åö łódź šž ș αθ άέήίόύώ σ київ");
    CHECK(same_name("ΗΛΙΟΣ", "ηλιος"));
    CHECK_FALSE(same_name("×", "÷"));
    CHECK_FALSE(same_name("é", "e"));
    CHECK(folded("北海道") == "北海道");
    CHECK_FALSE(same_name("\xC4!",
                          "\xC4"
                          "a"));  // Not UTF-8, so the second byte is a character of its own.
}

TEST_CASE("the exact spelling of a name comes first, and the first one added is kept") {
    CHECK(find_name({"Gas", "gas"}, "gas") == 1);
    CHECK(find_name({"coal", "Gas"}, "GAS") == 1);
    CHECK_FALSE(find_name({"coal"}, "gas"));
    Words names;
    for (const char* name : {"Gas", "coal", "GAS"}) add_name(names, name);
    CHECK(names == Words{"Gas", "coal"});
}
