#include "analysis/layouts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/names.hpp"

namespace meritsweep {
namespace {

Column text_key(const char* name, const char* label, std::vector<std::string> choices) {
    return {.name = name,
            .label = label,
            .type = ColumnType::text,
            .is_key = true,
            .choices = std::move(choices)};
}

Column output_column(const Study& study) {
    return text_key("output", "Result", names_of(headline_columns(study)));
}

Column sampled_parameter_column(const Study& study) {
    return text_key("parameter", "Parameter", study.sample ? names_of(study.sample->parameters) : Texts());
}

void append(std::vector<Column>& columns, const std::vector<Column>& more) {
    columns.insert(columns.end(), more.begin(), more.end());
}

std::vector<Column> axis_columns(const Study& study) {
    auto columns = summary_layout(study).columns;
    columns.resize(study.axes.size());
    return columns;
}

TableSpec after_axes(const Study& study, std::string name, std::string help, const std::vector<Column>& own) {
    TableSpec table{std::move(name), std::move(help), axis_columns(study)};
    append(table.columns, own);
    return table;
}

}  // namespace

TableSpec sensitivity_layout(const Study& study) {
    TableSpec table{"sensitivity",
                    "Sobol indices of every headline result. Needs a sample with design: saltelli.",
                    {output_column(study),
                     sampled_parameter_column(study),
                     {"first_order", "First-order index"},
                     {"total", "Total index"},
                     {"first_order_low", "First-order index, low end of the 95% interval"},
                     {"first_order_high", "First-order index, high end of the 95% interval"},
                     {"total_low", "Total index, low end of the 95% interval"},
                     {"total_high", "Total index, high end of the 95% interval"},
                     {"rank", "Rank by total index"}}};
    append(table.columns, axis_columns(study));
    return table;
}

TableSpec morris_layout(const Study& study) {
    return after_axes(
        study, "morris",
        "Morris's measures of every headline result, in its unit. Needs a sample with design: morris.",
        {output_column(study),
         sampled_parameter_column(study),
         {"mu_star", "μ*, mean absolute effect"},
         {"sigma", "σ, standard deviation of the effects"},
         {"mu", "μ, mean effect"},
         {"mu_star_low", "μ*, low end of the 95% interval"},
         {"mu_star_high", "μ*, high end of the 95% interval"},
         {"rank", "Rank by μ*"},
         {"trajectories", "Trajectories used"}});
}

TableSpec sample_statistics_layout(const Study& study) {
    std::vector<Column> own{
        output_column(study), {"points", "Points used"},    {"missing", "Points with no value"},
        {"mean", "Mean"},     {"sd", "Standard deviation"}, {"min", "Least"}};
    for (const int percent : quantile_percents) {
        own.push_back({fmt::format("p{:02}", percent), fmt::format("{}% quantile", percent)});
    }
    own.push_back({"max", "Greatest"});
    return after_axes(
        study, "sample_statistics",
        "The mean and quantiles of every headline result. Needs a sample of any design but morris.", own);
}

TableSpec total_variance_layout(const Study& study) {
    return after_axes(
        study, "total_variance",
        "A price's variance from outages, load and the sampled parameters together. Needs a sample "
        "of any design but morris, and a model that gives a mean and a variance.",
        {text_key("output", "Price", names_of(means_and_variances(study))),
         {"mean", "Mean"},
         {"mean_of_variances", "Mean of the variances"},
         {"variance_of_means", "Variance of the means"},
         {"total_variance", "Total variance"},
         {"total_sd", "Total standard deviation"},
         {"points", "Points used"}});
}

TableSpec scenarios_layout(const Study& study) {
    TableSpec table{"scenarios",
                    "The rows of summary by name. Needs a sample from a file with a scenario column.",
                    {text_key("scenario", "Scenario", study.sample ? study.sample->names : Texts())}};
    if (!study.models.empty()) append(table.columns, summary_layout(study).columns);
    return table;
}

TableSpec optimum_layout(const Study& study) {
    TableSpec table{"optimum",
                    "The rows of summary where a result is least. Needs the job key minimise.",
                    {text_key("minimised", "Minimised result", study.minimise)}};
    if (!study.models.empty()) append(table.columns, summary_layout(study).columns);
    table.columns.push_back(
        {.name = "at_edge", .label = "Parameters at an end of their swept range", .type = ColumnType::text});
    put_late_last(table.columns);
    return table;
}

std::vector<Column> headline_columns(const Study& study) {
    auto columns = summary_layout(study).columns;
    columns.erase(columns.begin(), std::ranges::find(columns, "status", &Column::name) + 1);
    return columns;
}

std::vector<MeanAndVariance> means_and_variances(const Study& study) {
    const auto columns = headline_columns(study);
    std::vector<MeanAndVariance> pairs;
    for (std::size_t mean = 0; mean < columns.size(); ++mean) {
        if (!columns[mean].name.ends_with("_mean")) continue;
        const std::string name = columns[mean].name.substr(0, columns[mean].name.rfind('_'));
        const auto variance = std::ranges::find(columns, name + "_variance", &Column::name);
        if (variance != columns.end())
            pairs.push_back({name, mean, static_cast<std::size_t>(variance - columns.begin())});
    }
    return pairs;
}

}  // namespace meritsweep
