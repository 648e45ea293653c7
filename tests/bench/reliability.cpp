// Prints the CPU seconds that one evaluation of a model takes while one parameter moves over a range,
// and then the last evaluation's headlines.
// Usage: bench_reliability SYSTEM MODEL COUNT PARAMETER FROM TO [KEY=VALUE]...

#include <fmt/format.h>

#include <cmath>
#include <ctime>

#include "core/text.hpp"
#include "support/evaluate.hpp"

using namespace meritsweep;

namespace {

void measure(const std::vector<std::string>& words) {
    const System system = test::load_system(words.at(0));
    const ModelDefinition& definition = test::model_named(words.at(1));
    const auto& specs = definition.spec.parameters;
    std::vector<Setting> settings;
    for (std::size_t i = 6; i < words.size(); ++i) {
        const auto parts = split(words[i], '=');
        settings.push_back(
            {parts.at(0), parse_parameter(*find_parameter(specs, parts.at(0)), parts.at(0), parts.at(1))});
    }
    Parameters parameters(specs, settings);
    const int count = std::stoi(words.at(2));
    const std::size_t varied = parameters.position(words.at(3));
    const double from = std::stod(words.at(4));
    const double step = (std::stod(words.at(5)) - from) / count;
    const std::vector<std::string> tables{definition.spec.name};
    const auto model = definition.bind(system);

    Result result(definition.spec, tables);
    const std::clock_t start = std::clock();
    for (int i = 0; i < count; ++i) {
        parameters.set(varied, from + step * i);
        result = Result(definition.spec, tables);
        model->evaluate(parameters, result);
    }
    fmt::print("seconds {}\n", static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / count);
    for (const auto& column : definition.spec.headlines) {
        fmt::print("{} {}\n", column.name, test::headline(result, column.name).value_or(NAN));
    }
}

}  // namespace

int main(int count, char** words) {
    try {
        measure({words + 1, words + count});
    } catch (const std::exception& error) {
        std::fputs(error.what(), stderr);
        return 1;
    }
}
