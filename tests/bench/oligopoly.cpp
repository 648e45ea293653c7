// Times the oligopoly model on the 96 units, for oligopoly.py. Each line is a name, CPU seconds an
// evaluation, and for `window` the load scale and the three means and variances.

#include <fmt/format.h>

#include <ctime>
#include <string>
#include <vector>

#include "numerics/instruction_set.hpp"
#include "support/evaluate.hpp"
#include "support/paths.hpp"

namespace {

using namespace meritsweep;

double cpu_seconds() {
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}

class Bench {
public:
    Bench(const System& system, const std::vector<Setting>& settings)
        : definition_(test::model_named("oligopoly")),
          model_(definition_.bind(system)),
          parameters_(definition_.spec.parameters, settings) {}

    void set(std::string_view name, double value) { parameters_.set(parameters_.position(name), value); }

    Result evaluate() {
        Result result(definition_.spec, {});
        model_->evaluate(parameters_, result);
        return result;
    }

    /// The mean time of an evaluation, with `name` stepping from `first` through `values` values again and
    /// again.
    double seconds_each(std::string_view name, double first, double step, int values, int count) {
        evaluate();
        const double start = cpu_seconds();
        for (int i = 0; i < count; ++i) {
            set(name, first + step * (i % values));
            evaluate();
        }
        return (cpu_seconds() - start) / count;
    }

private:
    const ModelDefinition& definition_;
    std::unique_ptr<Model> model_;
    Parameters parameters_;
};

}  // namespace

int main(int argc, char** argv) {
    const System system = test::load_system(test::source_path("configs/ruibal-96/system.yaml"));
    const std::vector<Setting> edgeworth{{"method", "edgeworth"}};
    for (const std::string& scale : std::vector<std::string>(argv + 1, argv + argc)) {
        Bench bench(system, edgeworth);
        // Scales that differ in the ninth digit share no work.
        fmt::print("window {} {}", bench.seconds_each("load_scale", std::stod(scale) + 1e-9, 1e-9, 20, 20),
                   scale);
        bench.set("load_scale", std::stod(scale));
        const Result result = bench.evaluate();
        for (const char* statistic : {"mean", "variance"}) {
            for (const char* bidding : {"bertrand", "cournot", "sfe"}) {
                fmt::print(" {}",
                           test::headline(result, fmt::format("{}_{}", bidding, statistic)).value_or(0));
            }
        }
        fmt::print("\n");
    }
    fmt::print("firms {}\n", Bench(system, edgeworth).seconds_each("firms", 2, 1, 20, 100000));
    fmt::print("beta {}\n", Bench(system, edgeworth).seconds_each("beta", 0.5, 0.01, 49, 100000));
    const auto at_new_loads = [&](const std::vector<Setting>& settings, int count) {
        return Bench(system, settings).seconds_each("load_scale", 0.99, 0.0003, count, count);
    };
    fmt::print("exact {}\n", at_new_loads({}, 30));
    fmt::print("exact_pairs {}\n", at_new_loads({{"exact_work", 1e6}}, 2));
    fmt::print("monte_carlo {}\n", at_new_loads({{"method", "monte_carlo"}}, 1));
    for (std::int64_t sets = available_instruction_sets(); sets != 0; sets &= sets - 1) {
        use_instruction_sets(sets);
        fmt::print("set:{} {}\n", best_instruction_set(sets), at_new_loads(edgeworth, 10));
    }
}
