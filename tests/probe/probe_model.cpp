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
#include "core/bytes.hpp"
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
const RealParameter sleep_ms_knob =
    knob("sleep_ms", 0, "Time that needs no core: of each part, if there are any.");
const RealParameter draws_knob = knob("draws", 0, "Work that needs a core.");
const RealParameter slow_from_knob =
    knob("slow_from", 1e18, "From this x on, a point costs a hundred times as much.");
const RealParameter memory_mb_knob = knob("memory_mb", 0, "Memory that a point holds.");
const RealParameter rows_knob = knob("rows", 0, "The most rows of a point.");
const RealParameter parts_knob = knob("parts", 0, "The parts of each sum.");
const RealParameter rounds_knob = knob("rounds", 1, "Sums, each of which asks about the answer before.");
const RealParameter part_bytes_knob = knob("part_bytes", 0, "What a part holds beside its number.");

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
void log_event(const char* what, double x, double y) {
    static const char* const path = std::getenv("PROBE_LOG");
    if (path == nullptr) return;
    const std::chrono::duration<double> now = std::chrono::steady_clock::now().time_since_epoch();
    const auto line = fmt::format("{} {} {} {} {} {}\n", what, x, y, ::getppid(), ::getpid(), now.count());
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

/// Sleeps and draws as the knobs say.
double toil(const Parameters& parameters, Random& random) {
    const double factor = parameters[x_knob] >= parameters[slow_from_knob] ? 100 : 1;
    if (const double sleep_ms = factor * parameters[sleep_ms_knob]; sleep_ms > 0)
        std::this_thread::sleep_for(std::chrono::duration<double, std::milli>(sleep_ms));
    double sum = 0;
    for (auto left = static_cast<std::int64_t>(factor * parameters[draws_knob]); left > 0; --left)
        sum = std::sqrt(sum + random.uniform());
    return sum;
}

struct Question {
    std::uint64_t round = 0;
    double answer_before = 0;
};

struct Part {
    double value = 0;
    std::string ballast;
};

/// Its answer depends on the order of the parts.
class Chain : public Combiner {
public:
    void add(std::string_view part) override {
        value_ = std::fmod(1.5 * value_ + unpack<Part>(part).value, 97);
    }
    std::string finish() override { return pack(value_); }

private:
    double value_ = 0;
};

class Probe : public MarketModel {
public:
    void evaluate(const Scenario& scenario, Result& result) override {
        const Parameters& parameters = scenario.parameters();
        const double x = parameters[x_knob];
        const double scaled = stage(scenario);
        const auto parts = static_cast<std::uint64_t>(parameters[parts_knob]);
        Random random(static_cast<std::uint64_t>(x));
        double sum = 0;
        if (parts == 0) {
            sum = toil(parameters, random);
            misbehave(x);
        } else {
            for (std::uint64_t round = 0; round < static_cast<std::uint64_t>(parameters[rounds_knob]);
                 ++round) {
                Chain chain;
                sum = unpack<double>(in_parts(scenario, result, {pack(Question{round, sum}), parts}, chain));
            }
        }
        std::vector<char> ballast(static_cast<std::size_t>(1e6 * parameters[memory_mb_knob]), 1);
        // Keeps the compiler from dropping it.
        asm volatile("" : : "r"(ballast.data()) : "memory");
        result.set(Figures{scaled + parameters[y_knob] + sum});
        if (result.wants<NoiseRow>()) {
            const auto rows = random.index(static_cast<std::uint64_t>(parameters[rows_knob]) + 1);
            for (std::uint64_t row = 0; row < rows; ++row) result.add(NoiseRow{row, random.uniform()});
        }
        log_event("done", x, parameters[y_knob]);
    }

    /// In the log, its y is its number among the parts of all rounds. The middle one of a sum misbehaves.
    std::string evaluate_part(const Scenario& scenario, const std::string& question,
                              std::uint64_t part) override {
        const Parameters& parameters = scenario.parameters();
        const double x = parameters[x_knob];
        const auto [round, answer_before] = unpack<Question>(question);
        const auto parts = static_cast<std::uint64_t>(parameters[parts_knob]);
        Random random = Random(static_cast<std::uint64_t>(x)).of(round).of(part);
        const double scaled = stage(scenario);
        const double sum = toil(parameters, random);
        if (part == parts / 2) misbehave(x);
        log_event("part", x, static_cast<double>(round * parts + part));
        return pack(Part{scaled + sum + answer_before + random.uniform(),
                         std::string(static_cast<std::size_t>(parameters[part_bytes_knob]), 'b')});
    }

private:
    double stage(const Scenario& scenario) {
        const Parameters& parameters = scenario.parameters();
        return stage_.get(parameters, [&] {
            log_event("stage", parameters[x_knob], parameters[y_knob]);
            return parameters[x_knob] * total_capacity_mw(scenario.system().units);
        });
    }

    Reused<double> stage_{Stage::costly};
};

}  // namespace

const std::vector<ModelDefinition>& all_models() {
    static const std::vector<ModelDefinition> models{
        {{.name = "probe",
          .help = "An artificial model.",
          .parameters = {x_knob, y_knob.at(Stage::cheap), sleep_ms_knob, draws_knob, slow_from_knob,
                         rows_knob, memory_mb_knob, parts_knob, rounds_knob, part_bytes_knob},
          .headlines = columns_of<Figures>(),
          .leading = {"value"},
          .tables = tables_of<NoiseRow>()},
         {},
         [] { return std::make_unique<Probe>(); }}};
    return models;
}

}  // namespace meritsweep
