// Replaces models/catalogue.cpp. The one model costs, fails and writes as a test asks.

#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <cmath>
#include <csignal>
#include <cstdlib>
#include <thread>

#include "calendar/hour_range.hpp"
#include "models/catalogue.hpp"
#include "numerics/random.hpp"
#include "system/system.hpp"

namespace meritsweep {
namespace {

RealParameter knob(const char* name, double initial, const char* help) {
    return {name, name, "", {}, initial, help};
}

const RealParameter x_knob = knob("x", 1, "Tells points apart.");
const RealParameter y_knob = knob("y", 0, "Shares the costly stage.");
const RealParameter sleep_ms_knob = knob("sleep_ms", 0, "Time that needs no core.");
const RealParameter draws_knob = knob("draws", 0, "Work that needs a core.");
const RealParameter slow_from_knob =
    knob("slow_from", 1e18, "From this x on, a point costs a hundred times as much.");
const RealParameter memory_mb_knob = knob("memory_mb", 0, "Memory that a point holds.");
const RealParameter rows_knob = knob("rows", 0, "The most rows of a point.");

struct Figures {
    Number value{"value", "Value"};
};

struct NoiseRow {
    static constexpr TableHeading heading{"noise", "Random rows."};
    WholeKey row{"row", "Row"};
    Number draw{"draw", "Draw"};
};

/// Appends "what x y rank child time" to the file PROBE_LOG, so that a test sees what was computed, by which
/// processes, and when.
void log_event(const char* what, const Parameters& parameters) {
    static const char* const path = std::getenv("PROBE_LOG");
    if (path == nullptr) return;
    const std::chrono::duration<double> now = std::chrono::steady_clock::now().time_since_epoch();
    const auto line = fmt::format("{} {} {} {} {} {}\n", what, parameters[x_knob], parameters[y_knob],
                                  ::getppid(), ::getpid(), now.count());
    const int file = ::open(path, O_WRONLY | O_CREAT | O_APPEND, 0600);
    if (::write(file, line.data(), line.size()) < 0) throw std::runtime_error("cannot write the log");
    ::close(file);
}

/// The variable holds a range of x, such as "3-5". It is no parameter, so the same point can later succeed.
bool is_named_in(const char* range, double x) {
    if (range == nullptr) return false;
    const HourRange failing = parse_hour_range("PROBE_FAILS", range, {0, 1000000000});
    return x > static_cast<double>(failing.begin) && x <= static_cast<double>(failing.end);
}

void misbehave(double x) {
    static const char* const fails = std::getenv("PROBE_FAILS");
    static const char* const crashes = std::getenv("PROBE_CRASHES");
    static const char* const is_killed = std::getenv("PROBE_IS_KILLED");
    static const char* const hangs = std::getenv("PROBE_HANGS");
    if (is_named_in(fails, x)) throw EvaluationError("the probe was told to fail");
    if (is_named_in(crashes, x)) std::raise(SIGSEGV);
    if (is_named_in(is_killed, x)) std::raise(SIGKILL);
    while (is_named_in(hangs, x)) ::pause();
}

class Probe : public MarketModel {
public:
    void evaluate(const Scenario& scenario, Result& result) override {
        const Parameters& parameters = scenario.parameters();
        const double x = parameters[x_knob];
        const double scaled = stage_.get(parameters, [&] {
            log_event("stage", parameters);
            return x * total_capacity_mw(scenario.system().units);
        });
        const double factor = x >= parameters[slow_from_knob] ? 100 : 1;
        if (const double sleep_ms = factor * parameters[sleep_ms_knob]; sleep_ms > 0) {
            std::this_thread::sleep_for(std::chrono::duration<double, std::milli>(sleep_ms));
        }
        misbehave(x);
        std::vector<char> ballast(static_cast<std::size_t>(1e6 * parameters[memory_mb_knob]), 1);
        // Keeps the compiler from dropping it.
        asm volatile("" : : "r"(ballast.data()) : "memory");
        Random random(static_cast<std::uint64_t>(x));
        double sum = 0;
        for (auto left = static_cast<std::int64_t>(factor * parameters[draws_knob]); left > 0; --left)
            sum = std::sqrt(sum + random.uniform());
        result.set(Figures{scaled + parameters[y_knob] + sum});
        if (result.wants<NoiseRow>()) {
            const auto rows = random.index(static_cast<std::uint64_t>(parameters[rows_knob]) + 1);
            for (std::uint64_t row = 0; row < rows; ++row) result.add(NoiseRow{row, random.uniform()});
        }
        log_event("done", parameters);
    }

private:
    Reused<double> stage_{Stage::costly};
};

}  // namespace

const std::vector<ModelDefinition>& all_models() {
    static const std::vector<ModelDefinition> models{
        {{.name = "probe",
          .help = "An artificial model.",
          .parameters = {x_knob, y_knob.at(Stage::cheap), sleep_ms_knob, draws_knob, slow_from_knob,
                         rows_knob, memory_mb_knob},
          .headlines = columns_of<Figures>(),
          .leading = {"value"},
          .tables = tables_of<NoiseRow>()},
         {},
         [] { return std::make_unique<Probe>(); }}};
    return models;
}

}  // namespace meritsweep
