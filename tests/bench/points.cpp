// Usage: bench_points SYSTEM POINTS INSTRUCTIONS MODEL,... TABLE,... [PARAMETER=VALUE]...
// Evaluates the models at distinct outage scales just above 1, with the best instruction set or the one
// named. Prints the CPU seconds of one point, and then each headline and each column of the tables at scale
// 1, a line each, and the peak memory. A table or a parameter goes to the models that have it.

#include <fmt/format.h>
#include <malloc.h>

#include <ctime>

#include "core/names.hpp"
#include "core/text.hpp"
#include "numerics/instruction_set.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"

namespace {

using namespace meritsweep;

struct Timed {
    Timed(const std::string& name, const System& system, const Texts& all_tables,
          std::span<const std::string> given)
        : model(name, system) {
        const ModelSpec& spec = test::model_named(name).spec;
        for (const std::string& table : all_tables) {
            if (find_name(names_of(spec.tables), table)) tables.push_back(table);
        }
        for (const std::string& word : given) {
            const Texts parts = split(word, '=');
            const auto number = parse_number(parts.at(1));
            const ParameterSpec* parameter = find_parameter(spec.parameters, parts.at(0));
            if (parameter != nullptr)
                settings.push_back({parts.at(0), number ? Value(*number) : Value(parts.at(1))});
        }
    }

    Result at(double outage_scale) {
        std::vector<Setting> all = settings;
        all.push_back({"outage_scale", outage_scale});
        return model(all, tables);
    }

    test::BoundModel model;
    Texts tables;
    std::vector<Setting> settings;
};

void print_numbers(const Result& result, const Texts& tables) {
    for (const Column& column : result.spec().headlines) {
        if (const auto value = test::headline(result, column.name))
            fmt::print("{} {}\n", column.name, *value);
    }
    for (const std::string& table : tables) {
        for (const Column& column : result.table(table)->spec().columns) {
            if (column.type != ColumnType::number) continue;
            fmt::print("{}.{}", table, column.name);
            for (const double value : test::numbers(result, table, column.name)) fmt::print(" {}", value);
            fmt::print("\n");
        }
    }
}

/// What `wait4` tells a parent is at least that parent's own size.
double peak_mb() {
    const std::string status = test::read_file("/proc/self/status");
    return std::stod(status.substr(status.find(':', status.find("VmHWM")) + 1)) / 1024;
}

}  // namespace

int main(int count, char** arguments) try {
    // As the program does.
    ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
    ::mallopt(M_MMAP_THRESHOLD, 16 << 20);
    const Texts words(arguments + 1, arguments + count);
    const System system = test::load_system(words.at(0));
    const int points = std::stoi(words.at(1));
    std::int64_t sets = available_instruction_sets();
    while (words.at(2) != "best" && sets != 0 && best_instruction_set(sets) != words.at(2)) sets &= sets - 1;
    if (sets == 0) return 0;
    use_instruction_sets(sets);
    const Texts tables = split(words.at(4), ',');
    std::vector<Timed> models;
    for (const std::string& name : split(words.at(3), ','))
        models.emplace_back(name, system, tables, std::span(words).subspan(5));

    const std::clock_t start = std::clock();
    for (int point = 1; point <= points; ++point) {
        for (Timed& model : models) model.at(1 + 0.01 * point / points);
    }
    fmt::print("seconds {}\n", static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / points);
    for (Timed& model : models) print_numbers(model.at(1), model.tables);
    fmt::print("peak_mb {}\n", peak_mb());
} catch (const std::exception& error) {
    std::fputs(error.what(), stderr);
    return 1;
}
