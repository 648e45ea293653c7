#include "models/adequacy/simulated_years.hpp"

#include <algorithm>
#include <cmath>

#include "core/bytes.hpp"

namespace meritsweep::adequacy {
namespace {

/// The standard error knows nothing of a load that has not been drawn, so each must have had its chance.
std::uint64_t first_round_years(const Resources& resources) {
    const double years = static_cast<double>(enough_years_with_loss) / resources.least_probability();
    return static_cast<std::uint64_t>(std::ceil(std::clamp(years, 1000.0, 1e12)));
}

/// More would keep more ranks busy, but each brings its own sums by hour, which one rank must add up.
constexpr std::uint64_t most_parts = 256;

/// A rough count of the steps in a simulated year. It may depend on the system, but never on the machine.
double steps_in_a_year(const Resources& resources) {
    const auto hours = static_cast<double>(resources.hours.front().size());
    double steps = 10 + hours / 24 * static_cast<double>(resources.zones.size() + resources.stores.size());
    for (const Unit& unit : resources.units)
        steps += 1 + 2 * hours * (1 - unit.full_probability()) / std::max(unit.mttr_h, 1.0);
    return steps;
}

Sum sum_for(const Resources& resources, Question question, Stage stage) {
    // A shorter part would take less time than dealing and storing it does.
    constexpr double least_steps = 5e5;
    const std::uint64_t years = question.end_year - question.first_year;
    question.years_in_a_part =
        std::max(static_cast<std::uint64_t>(std::ceil(least_steps / steps_in_a_year(resources))),
                 (years + most_parts - 1) / most_parts);
    return {pack(question), (years + question.years_in_a_part - 1) / question.years_in_a_part, stage};
}

/// How many years there should be after the next round; as many as there are, if they are enough.
double years_wanted(const Tally& tally, double precision) {
    const RunningMoments& unserved = tally.unserved_mwh();
    const auto years = static_cast<double>(unserved.count);
    if (tally.years_with_loss() < enough_years_with_loss) return 4 * years;
    const double excess = unserved.standard_error() / (precision * unserved.mean);
    return excess <= 1 ? years : years * std::clamp(1.05 * excess * excess, 1.1, 16.0);
}

class MomentSum : public Combiner {
public:
    void add(std::string_view part) override { moments_.add(unpack<RunningMoments>(part)); }
    std::string finish() override { return pack(moments_); }

private:
    RunningMoments moments_;
};

}  // namespace

Findings simulated_findings(const Resources& resources, std::uint64_t samples,
                            std::optional<double> precision, const InParts& in_parts) {
    Tally all(resources);
    Question round{.end_year = precision ? std::min(samples, first_round_years(resources)) : samples};
    while (round.first_year < round.end_year) {
        Tally parts(resources);
        all.add(in_parts(sum_for(resources, round, Stage::costly), parts));
        round.first_year = round.end_year;
        if (precision)
            round.end_year =
                std::min(samples, static_cast<std::uint64_t>(std::ceil(years_wanted(all, *precision))));
    }
    Findings findings = all.findings();
    findings.lacks_precision =
        precision && years_wanted(all, *precision) > static_cast<double>(findings.years);
    return findings;
}

RunningMoments simulated_moments(const Resources& resources, std::uint64_t years, std::vector<Term> terms,
                                 const Measure& measure, const InParts& in_parts) {
    MomentSum parts;
    const Question question{.end_year = years, .terms = std::move(terms), .measure = measure};
    return unpack<RunningMoments>(in_parts(sum_for(resources, question, Stage::moderate), parts));
}

std::string simulate_part(const Question& question, std::uint64_t part, const Resources& resources,
                          const std::function<Simulation&(bool)>& simulation) {
    const std::uint64_t first = question.first_year + part * question.years_in_a_part;
    const std::uint64_t end = std::min(first + question.years_in_a_part, question.end_year);
    if (question.terms.empty()) {
        Tally tally(resources);
        Simulation& own = simulation(false);
        const std::vector<double> no_load_mw(resources.zones.size());
        for (std::uint64_t number = first; number < end; ++number)
            tally.add(number, own.year(number, no_load_mw));
        return tally.finish();
    }
    std::vector<Simulation*> simulations;
    simulations.reserve(question.terms.size());
    for (const Term& term : question.terms) simulations.push_back(&simulation(term.is_without));
    RunningMoments moments;
    for (std::uint64_t number = first; number < end; ++number) {
        double sum = 0;
        for (std::size_t i = 0; i < simulations.size(); ++i) {
            const Term& term = question.terms[i];
            const SimulatedYear& year = simulations[i]->year(number, term.extra_load_mw);
            const auto zone = question.measure.zone;
            sum += term.weight * question.measure.of((zone ? year.zones[*zone] : year.whole).indices);
        }
        moments.add(sum);
    }
    return pack(moments);
}

}  // namespace meritsweep::adequacy
