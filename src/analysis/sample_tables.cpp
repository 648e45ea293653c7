#include "analysis/sample_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "analysis/sample_results.hpp"
#include "core/text.hpp"
#include "numerics/risk.hpp"
#include "numerics/sampling/design.hpp"
#include "results/csv.hpp"

namespace meritsweep {
namespace {

constexpr double wide_interval = 0.4;

Value finite_or_empty(double number) {
    return std::isfinite(number) ? Value(number) : Value();
}

/// 1,000, and fewer only where a large grid would make the bootstrap take minutes.
std::size_t resample_count(const Sample& sample, std::uint64_t combinations) {
    const std::uint64_t work =
        combinations * std::min(sample.count, Bootstrap::most_runs) * sample.parameters.size();
    return std::clamp<std::uint64_t>(100'000'000 / work, 200, 1000);
}

/// The places of `items`, largest `measure` first.
template <class Item, class Measure>
std::vector<std::size_t> ranking(const std::vector<Item>& items, const Measure& measure) {
    std::vector<std::size_t> order(items.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](std::size_t i) { return measure(items[i]); });
    return order;
}

class SampleTables {
public:
    SampleTables(const Study& study, std::uint64_t combinations)
        : sample_(*study.sample),
          headlines_(headline_columns(study)),
          resamples_(resample_count(sample_, combinations)) {}

    void add(const std::vector<Value>& axes, SampleResults& sampled) {
        axes_ = axes;
        for (std::size_t i = 0; i < headlines_.size(); ++i) {
            SampledResult& result = sampled.results()[i];
            if (result.moments.count > 0) add_statistics(headlines_[i].name, result);
            if (result.gaps) {
                const bool never = result.everywhere.count == 0 && result.gaps == Finding::empty_cells;
                findings_.add(never ? Finding::never_given : *result.gaps, i, combinations_);
            }
            if (const auto finding = add_ranking(headlines_[i].name, result))
                findings_.add(*finding, i, combinations_);
        }
        for (const auto& price : sampled.prices()) add_total_variance(price);
        ++combinations_;
    }

    std::uint64_t combinations() const { return combinations_; }
    const SampleFindings& findings() const { return findings_; }

    void write(const Study& study, OutputFolder& folder, StudyOutcome& outcome) const {
        write_table(sensitivity_layout(study), rows_in(sensitivity_), study, folder, outcome);
        write_table(morris_layout(study), rows_in(morris_), study, folder, outcome);
        write_table(sample_statistics_layout(study), rows_in(statistics_), study, folder, outcome);
        write_table(total_variance_layout(study), rows_in(total_variance_), study, folder, outcome);
    }

private:
    std::optional<Finding> add_ranking(const std::string& name, const SampledResult& result) {
        const bool by_sobol = result.sobol && !result.gaps;
        const bool by_morris = result.morris && result.complete_blocks >= 2;
        if (!by_sobol && !by_morris) return {};
        if (result.everywhere.is_constant()) return Finding::constant;
        const Random random = Random(sample_.seed).of("bootstrap");
        return by_sobol ? add_sobol(name, result, random) : add_morris(name, result, random);
    }

    std::optional<Finding> add_sobol(const std::string& name, const SampledResult& result,
                                     const Random& random) {
        const auto indices =
            result.moments.is_constant() ? std::nullopt : result.sobol->estimate(resamples_, random);
        if (!indices) return Finding::no_spread;
        std::optional<Finding> finding;
        double rank = 0;
        for (const auto i : ranking(*indices, [](const SobolIndex& index) { return index.total.value; })) {
            const auto& [first, total] = (*indices)[i];
            append_row(sensitivity_,
                       joined<Value>({{name, sample_.parameters[i].name, first.value, total.value, first.low,
                                       first.high, total.low, total.high, ++rank},
                                      axes_}));
            if (std::max(first.high - first.low, total.high - total.low) > wide_interval)
                finding = Finding::wide_intervals;
        }
        return finding;
    }

    std::optional<Finding> add_morris(const std::string& name, const SampledResult& result,
                                      const Random& random) {
        const auto measures = result.morris->estimate(resamples_, random);
        if (!measures) return Finding::no_spread;
        double rank = 0;
        for (const auto i : ranking(*measures, [](const MorrisMeasures& of) { return of.mu_star.value; })) {
            const auto& [mu_star, mu, sigma] = (*measures)[i];
            append_row(morris_, joined<Value>(
                                    {axes_,
                                     {name, sample_.parameters[i].name, mu_star.value, sigma, mu, mu_star.low,
                                      mu_star.high, ++rank, static_cast<double>(result.complete_blocks)}}));
        }
        return {};
    }

    void add_statistics(const std::string& name, SampledResult& result) {
        const RunningMoments& moments = result.moments;
        std::vector<Value> row{name,
                               static_cast<double>(moments.count),
                               static_cast<double>(result.missing),
                               finite_or_empty(moments.mean),
                               finite_or_empty(std::sqrt(moments.variance())),
                               moments.least};
        for (const int percent : quantile_percents)
            row.emplace_back(sample_quantile(result.values.kept(), percent / 100.0));
        row.emplace_back(moments.most);
        append_row(statistics_, joined<Value>({axes_, row}));
    }

    void add_total_variance(const SampledPrice& price) {
        if (price.means.count == 0) return;
        const double total = price.variances.mean + price.means.variance();
        append_row(total_variance_, joined<Value>({axes_,
                                                   {price.headlines.name, finite_or_empty(price.means.mean),
                                                    finite_or_empty(price.variances.mean),
                                                    finite_or_empty(price.means.variance()),
                                                    finite_or_empty(total), finite_or_empty(std::sqrt(total)),
                                                    static_cast<double>(price.means.count)}}));
    }

    const Sample& sample_;
    std::vector<Column> headlines_;
    std::size_t resamples_;
    std::string sensitivity_ = "[]";
    std::string morris_ = "[]";
    std::string statistics_ = "[]";
    std::string total_variance_ = "[]";
    SampleFindings findings_;
    std::vector<Value> axes_;
    std::uint64_t combinations_ = 0;
};

void note_design(const Sample& sample, std::vector<Note>& notes) {
    if (sample.design == SampleDesign::morris) return;
    if (sample.design != SampleDesign::saltelli && sample.design != SampleDesign::list) {
        notes.push_back(
            {fmt::format("The design {} gives means and quantiles, but no sensitivity indices. For Sobol "
                         "indices use design: saltelli, or morris for a cheaper ranking.",
                         to_text(sample.design))});
    }
    if (sample.count * (sample.design == SampleDesign::saltelli ? 2 : 1) > Reservoir::capacity) {
        notes.push_back({fmt::format(
            "The quantiles in sample_statistics come from {} of the sample's points, chosen at random.",
            with_commas(Reservoir::capacity))});
    }
}

}  // namespace

void write_sample_tables(const Study& study, StudyOutcome& outcome, OutputFolder& folder) {
    const Sample& sample = *study.sample;
    const std::uint64_t size = design_size(sample);
    const std::uint64_t combinations = outcome.points / size;
    const std::size_t status = study.axes.size() + sample.parameters.size();
    const auto prices = means_and_variances(study);

    SampleTables tables(study, combinations);
    std::optional<SampleResults> sampled;
    std::vector<std::string> tokens;
    std::vector<Value> axes;
    const RowReader next = outcome.tables.front().source();
    for (Row row; next(row);) {
        const auto axis_tokens = std::span(row.tokens).first(study.axes.size());
        if (!sampled || !std::ranges::equal(tokens, axis_tokens)) {
            tokens.assign(axis_tokens.begin(), axis_tokens.end());
            axes = row.values();
            axes.resize(tokens.size());
            sampled.emplace(sample, row.tokens.size() - status - 1, prices);
        }
        sampled->add(row, status);
        if (sampled->points() < size) continue;
        tables.add(axes, *sampled);
        sampled.reset();
    }
    tables.write(study, folder, outcome);

    // The planner orders points by cost, so the finished part of a sample is not a fair sample itself.
    if (tables.combinations() < combinations) {
        outcome.notes.push_back(
            {fmt::format("Indices, means and quantiles need the whole sample, which has not finished{}. Run "
                         "the job again to finish it.",
                         combinations > 1 ? fmt::format(" at {} of the grid's {}",
                                                        with_commas(combinations - tables.combinations()),
                                                        counted(combinations, "combination"))
                                          : "")});
    }
    for (auto& note : tables.findings().notes(study, combinations)) outcome.notes.push_back(std::move(note));
    note_design(sample, outcome.notes);
}

}  // namespace meritsweep
