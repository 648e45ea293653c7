#include "core/bytes.hpp"

#include <array>
#include <catch2/catch.hpp>
#include <cmath>
#include <deque>
#include <vector>

namespace meritsweep {
namespace {

struct PackedYear {
    char mark = 0;
    double unserved_mwh = 0;
    bool operator==(const PackedYear&) const = default;
};

struct PackedYears {
    enum class Kind { dry, wet };

    Kind kind = Kind::dry;
    std::string name;
    std::vector<PackedYear> years;
    std::vector<std::vector<double>> by_zone;
    std::deque<std::pair<int, std::string>> notes;
    std::array<float, 2> bounds{};
    std::optional<PackedYear> worst;
    std::optional<int> seed = 1;
    bool operator==(const PackedYears&) const = default;
};

TEST_CASE("packed values come back as they were") {
    const PackedYears years{PackedYears::Kind::wet,
                            std::string("a\0b", 3),
                            {{'x', 0.1}, {'y', 1e-300}},
                            {{}, {1, 2}},
                            {{3, "three"}},
                            {0.5F, 2},
                            PackedYear{'z', 4},
                            std::nullopt};
    CHECK(unpack<PackedYears>(pack(years)) == years);
    CHECK(std::signbit(unpack<double>(pack(-0.0))));
}

TEST_CASE("padding is not packed") {
    CHECK(pack(PackedYear{}).size() == sizeof(char) + sizeof(double));
}

TEST_CASE("bytes of another value are refused") {
    const std::string bytes = pack(std::vector<double>{1, 2});
    CHECK_THROWS(unpack<std::vector<double>>(bytes.substr(0, bytes.size() - 1)));
    CHECK_THROWS(unpack<std::vector<double>>(bytes + 'x'));
    CHECK_THROWS(unpack<std::string>(pack(~std::uint64_t{0})));
}

}  // namespace
}  // namespace meritsweep
