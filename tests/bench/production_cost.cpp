// Usage: bench_production_cost SYSTEM POINTS [TABLE...]
// Evaluates production_cost at distinct outage scales, from 1 upwards. Prints the CPU seconds of one
// evaluation, then the unserved energy and each hourly price at scale 1.

#include <fmt/format.h>

#include <ctime>

#include "support/evaluate.hpp"

int main(int count, char** arguments) try {
    using namespace meritsweep;
    const std::vector<std::string> words(arguments + 1, arguments + count);
    const System system = test::load_system(words.at(0));
    const int points = std::stoi(words.at(1));
    const std::vector<std::string> tables(words.begin() + 2, words.end());
    test::BoundModel model("production_cost", system);

    const std::clock_t start = std::clock();
    for (int point = 0; point < points; ++point)
        model({{"outage_scale", 1 + 0.001 * point / points}}, tables);
    fmt::print("{}\n", static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / points);

    const Result result = model({}, {"production_cost", "production_price"});
    fmt::print("{}\n", test::number(result, "production_cost", "unserved_mwh"));
    for (const double price : test::numbers(result, "production_price", "price")) fmt::print("{}\n", price);
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
