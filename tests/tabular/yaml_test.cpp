#include <catch2/catch.hpp>
#include <random>

#include "core/text.hpp"
#include "tabular/yaml/parse.hpp"

using namespace meritsweep;
using namespace std::string_literals;
using Catch::Contains;

namespace {

Node parsed(const std::string& text) {
    return parse_yaml(text, "job.yaml");
}

std::string json(const std::string& text) {
    return parsed(text).to_json();
}

Node random_node(std::mt19937& random, int levels) {
    const std::vector<std::string> pieces{"a",  "é",  "\"", "'", "\\",   ": ", "#",
                                          "\n", "\t", "*",  "[", "null", "---"};
    Node node{.kind = static_cast<Node::Kind>(random() % (levels > 0 ? 4 : 2))};
    for (auto i = random() % 4; i > 0; --i) {
        if (node.is_scalar()) node.scalar += pieces[random() % pieces.size()];
        if (!node.is_list() && !node.is_map()) continue;
        node.children.push_back(random_node(random, levels - 1));
        node.children.back().key = pieces[random() % pieces.size()] + std::to_string(i);
    }
    return node;
}

}  // namespace

TEST_CASE("a job file reads the same however it was saved") {
    const std::string clean = json("name: Zürich\nset:\n  firms: 3\n");
    std::string wide = "\xFF\xFE";
    for (const char c : "name: Z\xFCrich\r\nset:\r\n  firms: 3\r\n"s) wide += {c, '\0'};
    for (const std::string& form :
         {"\xEF\xBB\xBFname: Zürich\r\nset:\r\n  firms: 3\r\n"s, wide, "name: Z\xFCrich\rset:\r  firms: 3"s,
          "%YAML 1.2\n---\nname: Zürich\nset:\n\u00A0\u00A0firms: 3\n...\n"s,
          "name: Zürich\nset: {firms: 3}\n---\n"s}) {
        CAPTURE(form);
        CHECK(json(form) == clean);
    }
}

TEST_CASE("aliases and merge keys are expanded") {
    CHECK(json("x-base: &b {p: 1, q: 2}\nset: {<<: *b, p: 3}") == json("set: {p: 3, q: 2}"));
    CHECK(json("x-a: &a {p: 1}\nx-b: &b {<<: *a, q: 2}\nset: {q: 5, <<: [{p: 4}, *b]}") ==
          json("set: {q: 5, p: 4}"));
    const Node root = parsed("a: &list [1, x]\n\nb: *list");
    CHECK_THROWS_WITH(root.at("b").items()[1].number(), Contains("job.yaml:1: b is \"x\""));
    CHECK(root.at("b").where.line == 3);
    CHECK_THROWS_WITH(parsed("a: &a [*a]"), Contains("inside the value"));
    CHECK_THROWS_WITH(parsed("a: {<<: 3}"), Contains("<< must be"));
    CHECK_THROWS_WITH(parsed("a: *b"), Contains("job.yaml:1:"));
}

TEST_CASE("what yaml-cpp lets pass is refused or read plainly") {
    CHECK_THROWS_WITH(parsed("a: 1\nb: 2\na: 3"),
                      Contains(":3: the key a is repeated; it first stands on line 1"));
    CHECK(parsed("a: 010").at("a").whole() == 10);
    CHECK(parsed("a: NO").at("a").text() == "NO");
    CHECK_THROWS_WITH(parsed("a: 3x").at("a").whole(), Contains("must be a whole number"));
    CHECK_THROWS_WITH(parsed("a: .nan").at("a").number(), Contains("must be a number"));
    CHECK_THROWS_WITH(parsed("a:\nb: 1").at("a").text(), Contains(":1: a is empty"));
    CHECK_THROWS_WITH(parsed("a: 1\n---\nb: 2"), Contains(":3: there is more after"));
    CHECK_THROWS_WITH(parsed("a: 1\nb: \"x\nc: 2\n"), Contains(":2:") && Contains("quote is not closed"));
    CHECK_THROWS_WITH(parsed("a:\n\tb: 2\n"), Contains(":2:") && Contains("tab"));
    CHECK_THROWS_WITH(parsed("a: {file: ${DATA}/x.csv}\n"), Contains("needs quotes"));
    CHECK_THROWS_AS(parsed(","), InputError);
    CHECK(parsed("# nothing").kind == Node::Kind::empty);
}

TEST_CASE("random values and doubles come back from their JSON") {
    std::mt19937 random(12);
    for (int trial = 0; trial < 300; ++trial) {
        const std::string written = random_node(random, 4).to_json();
        REQUIRE(json(written) == written);
        const double number =
            std::ldexp(std::generate_canonical<double, 53>(random), static_cast<int>(random() % 200) - 100);
        REQUIRE(parsed("a: " + format_number(number)).at("a").number() == number);
    }
}

TEST_CASE("JSON's surrogate pairs are one character, but only as escapes") {
    CHECK(parsed(R"({"a": "\"\ud83d\uDE00\ud840\udc0b", "b": "\u00e9"})").at("a").text() ==
          "\"\U0001F600\U0002000B");
    CHECK(parsed(R"(a: "\\ud83d\\ude00")").at("a").text() == R"(\ud83d\ude00)");
    CHECK(parsed(R"(a: '\ud83d\ude00')").at("a").text() == R"(\ud83d\ude00)");
    CHECK_THROWS_WITH(parsed("a: 1\nb: \"\\ud83d x\""),
                      Contains("job.yaml:2") && Contains("half of a surrogate pair"));
}
