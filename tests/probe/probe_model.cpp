// Replaces models/catalogue.cpp. The one model costs, fails and writes as a test asks.

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <chrono>
#include <cmath>
#include <cstdlib>
#include <thread>

#include "calendar/hour_range.hpp"
#include "core/reused.hpp"
#include "models/catalogue.hpp"
#include "numerics/random.hpp"
#include "system/system.hpp"

namespace meritsweep {
namespace {

ParameterSpec knob(const char* name, double initial, const char* help, Stage stage = Stage::system) {
    return {.name = name, .label = name, .default_value = initial, .help = help, .stage = stage};
}

/// Appends "what x y pid time" to the file PROBE_LOG, so that a test sees what was computed, and when.
void log_event(const char* what, const Parameters& parameters) {
    static const char* const path = std::getenv("PROBE_LOG");
    if (path == nullptr) return;
    const std::chrono::duration<double> now = std::chrono::steady_clock::now().time_since_epoch();
    const auto line = fmt::format("{} {} {} {} {}\n", what, parameters.number("x"), parameters.number("y"),
                                  ::getpid(), now.count());
    const int file = ::open(path, O_WRONLY | O_CREAT | O_APPEND, 0600);
    if (::write(file, line.data(), line.size()) < 0) throw std::runtime_error("cannot write the log");
    ::close(file);
}

/// PROBE_FAILS is a range of x, such as "3-5". It is no parameter, so the same point can later succeed.
bool should_fail(double x) {
    static const char* const range = std::getenv("PROBE_FAILS");
    if (range == nullptr) return false;
    const HourRange failing = parse_hour_range("PROBE_FAILS", range, {0, 1000000000});
    return x > static_cast<double>(failing.begin) && x <= static_cast<double>(failing.end);
}

class Probe : public Model {
public:
    explicit Probe(const System& system) : capacity_mw_(total_capacity_mw(system.units)) {}

    void check(const Parameters& /*parameters*/) const override {}

    void evaluate(const Parameters& parameters, Result& result) override {
        const double x = parameters.number("x");
        const double scaled = stage_.get(parameters, [&] {
            log_event("stage", parameters);
            return x * capacity_mw_;
        });
        const double factor = x >= parameters.number("slow_from") ? 100 : 1;
        if (const double sleep_ms = factor * parameters.number("sleep_ms"); sleep_ms > 0) {
            std::this_thread::sleep_for(std::chrono::duration<double, std::milli>(sleep_ms));
        }
        if (should_fail(x)) throw EvaluationError("the probe was told to fail");
        Random random(static_cast<std::uint64_t>(x));
        double sum = 0;
        for (auto left = static_cast<std::int64_t>(factor * parameters.number("draws")); left > 0; --left)
            sum = std::sqrt(sum + random.uniform());
        result.set_headline("value", scaled + parameters.number("y") + sum);
        if (Table* table = result.table("noise")) {
            const auto rows = random.index(static_cast<std::uint64_t>(parameters.number("rows")) + 1);
            for (std::uint64_t row = 0; row < rows; ++row) table->add({row, random.uniform()});
        }
        log_event("done", parameters);
    }

private:
    double capacity_mw_;
    Reused<double> stage_{Stage::costly};
};

}  // namespace

const std::vector<ModelDefinition>& all_models() {
    static const std::vector<ModelDefinition> models{
        {{.name = "probe",
          .help = "An artificial model.",
          .parameters = {knob("x", 1, "Tells points apart."),
                         knob("y", 0, "Shares the costly stage.", Stage::cheap),
                         knob("sleep_ms", 0, "Time that needs no core."),
                         knob("draws", 0, "Work that needs a core."),
                         knob("slow_from", 1e18, "From this x on, a point costs a hundred times as much."),
                         knob("rows", 0, "The most rows of a point.")},
          .headlines = {{"value", "Value"}},
          .leading = {"value"},
          .tables = {{"noise", "Random rows.", {{"row", "Row"}, {"draw", "Draw"}}}}},
         [](const System& system) { return std::make_unique<Probe>(system); }}};
    return models;
}

const ModelDefinition* find_model(std::string_view name) {
    return name == "probe" ? all_models().data() : nullptr;
}

}  // namespace meritsweep
