#include <catch2/catch.hpp>

#include <algorithm>
#include <tuple>

#include "numerics/alternations.hpp"
#include "numerics/instruction_set.hpp"
#include "numerics/statistics.hpp"

using namespace meritsweep;

TEST_CASE("alternations in vector lanes are those of a plain loop, with every instruction set") {
    using Down = std::tuple<std::uint64_t, double, double>;
    constexpr double end = 500;
    Random random(5);
    std::vector<Alternations::Rhythm> rhythms(21);
    std::vector<Down> expected;
    for (std::size_t i = 0; i < rhythms.size(); ++i) {
        rhythms[i] = {std::pow(10, random.uniform(-1, 4)), random.uniform(0.1, 40), i % 3 == 0};
        Random own = Random(7).of(i);
        const auto stay = [&](double mean) {
            const double length = mean * own.exponential();
            return rhythms[i].is_whole ? std::floor(length) + 1 : length;
        };
        for (auto time = double(30 * i); time < end;) {
            const double from = time + stay(rhythms[i].mean_up);
            time = from + stay(rhythms[i].mean_down);
            if (from < end) expected.emplace_back(i, from, std::min(time, end));
        }
    }

    const std::int64_t all = available_instruction_sets();
    for (std::int64_t sets = all; sets != 0; sets &= sets - 1) {
        INFO(best_instruction_set(sets));
        use_instruction_sets(sets);
        Alternations alternations(rhythms);
        for (std::size_t i = 0; i < rhythms.size(); ++i)
            alternations.start(i, double(30 * i), Random(7).of(i));
        const auto [from, to, whose] = alternations.draw(end);
        std::vector<Down> found;
        for (std::size_t i = 0; i < whose.size(); ++i) {
            if (from[i] < to[i]) found.emplace_back(whose[i], from[i], to[i]);
        }
        std::ranges::sort(found);
        REQUIRE(found.size() == expected.size());
        for (std::size_t i = 0; i < found.size(); ++i) {
            REQUIRE(std::get<0>(found[i]) == std::get<0>(expected[i]));
            REQUIRE(std::get<1>(found[i]) == Approx(std::get<1>(expected[i])).epsilon(1e-13));
            REQUIRE(std::get<2>(found[i]) == Approx(std::get<2>(expected[i])).epsilon(1e-13));
        }
    }
    use_instruction_sets(all);
}

TEST_CASE("the moments of some parts add up to those of the whole") {
    Random random(8);
    RunningMoments whole;
    RunningMoments parts;
    for (const int count : {0, 1, 40, 0, 3, 500}) {
        RunningMoments part;
        for (int i = 0; i < count; ++i) {
            const double x = 1e6 + count + random.normal();
            part.add(x);
            whole.add(x);
        }
        parts.add(part);
    }
    CHECK(parts.count == whole.count);
    CHECK(parts.mean == Approx(whole.mean).epsilon(1e-14));
    CHECK(parts.variance() == Approx(whole.variance()).epsilon(1e-10));
    CHECK(parts.least == whole.least);
    CHECK(parts.most == whole.most);
}
