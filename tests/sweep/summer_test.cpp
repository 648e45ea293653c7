#include "sweep/summer.hpp"

#include <catch2/catch.hpp>

using namespace meritsweep;

namespace {

class Concatenation : public Combiner {
public:
    void add(std::string_view part) override { all_ += part; }
    std::string finish() override { return all_; }

private:
    std::string all_;
};

/// Asks for sums of three parts, which are their own numbers.
struct Asker {
    Summer summer;
    int computed = 0;

    std::string ask(const std::string& question, const std::string& parameters = "{}") {
        Concatenation combiner;
        const auto make_part = [this](std::uint64_t part) {
            // From then on the parts promise to take days.
            if (++computed == 100) summer.note_part(1e6);
            return std::to_string(part);
        };
        return summer.answer(parameters, {question, 3}, make_part, combiner);
    }

    Handover handover_at(const std::string& question) {
        try {
            ask(question);
        } catch (const HandedOver& unwinding) {
            return unwinding.handover;
        }
        throw std::runtime_error("it was not handed over");
    }
};

}  // namespace

TEST_CASE("a sum is handed over while nobody knows how long a part takes, and then combined in order") {
    Asker asker;
    Dossier dossier;
    asker.summer.begin(dossier);
    const Handover first = asker.handover_at("first");
    CHECK(first.sum.question == "first");

    dossier.known = {{first.key, {}, {"a", "b", "c"}}};
    asker.summer.begin(dossier);
    CHECK(asker.ask("first") == "abc");
    const Handover second = asker.handover_at("second");
    CHECK(second.key != first.key);
    CHECK(second.used.at(0).answer.value().bytes == "abc");

    dossier.known = {{first.key, "abc"}};
    asker.summer.forget_answers();
    asker.summer.begin(dossier);
    CHECK(asker.ask("first") == "abc");
    CHECK_FALSE(asker.handover_at("second").used.at(0).answer);
    CHECK(asker.computed == 0);
}

TEST_CASE("a quick sum is computed on the spot, and serves the next evaluation if the parameters agree") {
    Asker asker;
    const Dossier dossier{.alone_s = 1000};
    asker.summer.note_part(0.001);
    for (const char* parameters : {"{}", "{}", R"({"x":2})"}) {
        asker.summer.begin(dossier);
        CHECK(asker.ask("q", parameters) == "012");
    }
    CHECK(asker.computed == 6);
}

TEST_CASE("the parts that were computed before a sum proved long go with it") {
    Asker asker{.computed = 99};
    const Dossier dossier{.alone_s = 1000};
    asker.summer.note_part(0.001);
    asker.summer.begin(dossier);
    const Handover handover = asker.handover_at("q");
    REQUIRE(handover.first_parts.size() == 1);
    CHECK(handover.first_parts[0].bytes == "0");
    CHECK(handover.left_s == 2e6);
}
