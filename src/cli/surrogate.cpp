#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "analysis/surrogate/network_file.hpp"
#include "analysis/surrogate/predictions.hpp"
#include "cli/command.hpp"
#include "cli/findings.hpp"
#include "cli/wording.hpp"
#include "core/text.hpp"
#include "report/fit_report.hpp"
#include "report/plot.hpp"
#include "results/output_folder.hpp"
#include "results/store.hpp"

namespace meritsweep {
namespace {

namespace fs = std::filesystem;

double option_number(const std::string& option, const std::string& text, const Range& range, bool whole) {
    const auto number = parse_number(trimmed(text));
    if (number && range.contains(*number) && (!whole || *number == std::trunc(*number))) return *number;
    throw InputError({option}, fmt::format("found \"{}\", but expected {}.", text, describe(range, whole)));
}

std::size_t option_count(const std::string& option, const std::string& text, const Range& range) {
    return static_cast<std::size_t>(option_number(option, text, range, true));
}

std::vector<std::string> column_names(const Arguments& arguments, const std::string& option) {
    std::vector<std::string> names;
    for (const auto& name : split(arguments.text(option), ',')) {
        if (!trimmed(name).empty()) names.emplace_back(trimmed(name));
    }
    if (names.empty()) throw InputError({option}, "expected columns of summary, separated by commas.");
    return names;
}

/// "12,8" lists the hidden layers. "20-15-12-2", as papers write it, ends with the output layer.
std::vector<std::size_t> hidden_units(const std::string& text, std::size_t outputs) {
    const bool with_outputs = text.find('-') != std::string::npos;
    std::vector<std::size_t> units;
    for (const auto& part : split(text, with_outputs ? '-' : ',')) {
        units.push_back(option_count("--layers", part, at_least(1).up_to(1000)));
    }
    if (units.empty() || (with_outputs && units.back() != outputs)) {
        throw InputError({"--layers"},
                         fmt::format("found \"{}\", but expected hidden layers such as 12,8, or all layers "
                                     "ending in the number of outputs, such as 12-8-{}.",
                                     text, outputs));
    }
    if (with_outputs) units.pop_back();
    return units;
}

FitSettings fit_settings(const Arguments& arguments) {
    FitSettings settings{.choice = {.folder = arguments.text("DIR"),
                                    .study = arguments.text_or("--study", ""),
                                    .inputs = column_names(arguments, "--inputs"),
                                    .outputs = column_names(arguments, "--outputs"),
                                    .where = arguments.all("--where")}};
    const auto read_count = [&](const std::string& option, auto& count, const Range& range) {
        if (arguments.has(option)) count = option_count(option, arguments.text(option), range);
    };
    read_count("--epochs", settings.epochs, at_least(1).up_to(1e6));
    read_count("--seed", settings.seed, at_least(0).up_to(1e15));
    read_count("--max-points", settings.choice.most_points, at_least(10).up_to(1e6));
    if (arguments.has("--layers"))
        settings.hidden_units = hidden_units(arguments.text("--layers"), settings.choice.outputs.size());
    if (arguments.has("--log")) settings.logarithmic = column_names(arguments, "--log");
    if (arguments.has("--hold-out")) {
        settings.held_out_share =
            option_number("--hold-out", arguments.text("--hold-out"), above(0).up_to(0.9), false);
    }
    settings.activation = parse_activation(arguments.text_or("--activation", "tanh"), {"--activation"});
    const std::string last = arguments.text_or("--output-activation", "linear");
    if (last != "linear" && last != "relu") {
        throw InputError({"--output-activation"},
                         fmt::format("found \"{}\", but expected linear or relu.", last));
    }
    settings.output_activation = parse_activation(last, {"--output-activation"});
    return settings;
}

bool holds_network(const fs::path& file) try {
    if (!fs::is_regular_file(fs::symlink_status(file))) return false;
    parse_network(Inputs().read(file, {file}), file);
    return true;
} catch (const InputError&) {
    return false;
}

void require_room_for_network(const fs::path& out) {
    const std::string name = out.filename();
    if (name.starts_with(Store::file_name) || name.starts_with(".meritsweep"))
        throw InputError({out, 0}, "this name is kept for a sweep's own files. Choose another with --out.");
    if (is_taken(out) && !holds_network(out)) {
        throw InputError({out, 0},
                         "this file exists, and is no network as `surrogate fit` wrote it. Move it, or "
                         "choose another name with --out.");
    }
}

ExitCode run_fit(const Arguments& arguments) {
    const fs::path out = arguments.text("--out");
    if (!out.has_filename() || fs::is_directory(out))
        throw InputError({"--out"}, "expected the name of a file, not of a folder.");
    const std::string plot = (out.parent_path() / out.stem()).string() + "-fit.svg";
    require_room_for_network(out);
    require_room_for_plot(plot);
    const Fit fit = fit_surrogate(fit_settings(arguments));
    const std::string errors = describe(fit);

    if (out.has_parent_path()) fs::create_directories(out.parent_path());
    require_room_for_network(out);  // training takes a while
    write_file(out, network_text(fit.surrogate, errors));
    const auto not_drawn = plot_fit(fit, plot);

    print_warnings(fit.warnings);
    fmt::print("{}\nNetwork: {}\n{}\n", errors, out.string(),
               not_drawn.value_or("Predicted against true: " + plot));
    return ExitCode::done;
}

ExitCode run_predict(const Arguments& arguments) {
    Inputs inputs;
    const std::string& file = arguments.text("FILE");
    const std::string& points = arguments.text("POINTS");
    const Surrogate surrogate = parse_network(inputs.read(file, {file}), file);
    const std::string csv = predictions_csv(surrogate, read_table(points, {points}, inputs), inputs);
    print_warnings(inputs.warnings());
    fmt::print("{}", csv);
    if (std::fflush(stdout) != 0)
        throw std::runtime_error("cannot write the predictions to standard output.");
    return ExitCode::done;
}

}  // namespace

Command surrogate_command() {
    const FitSettings defaults;
    const Command fit{
        "fit",
        "Train a neural network on a sweep's summary",
        {{"DIR", "", "The sweep's folder"},
         {"--inputs", "A,B", "The columns to predict from", true},
         {"--outputs", "X,Y", "The columns to predict", true},
         {"--out", "FILE", "Where to save the network; its plot goes beside it", true},
         {"--study", "NAME", "Which study, if the job has several"},
         {"--where", "COLUMN=VALUE", "Use only these rows", false, true},
         {"--layers", "SIZES", "Hidden layers (default 12,8), or all layers with dashes: 20-15-12-2"},
         {"--activation", "NAME", "Of the hidden layers: tanh (default), logistic, relu or linear"},
         {"--output-activation", "NAME", "Of the last layer: linear (default) or relu"},
         {"--log", "A,X", "Inputs and outputs that the network sees as logarithms"},
         {"--epochs", "N", fmt::format("The most training steps (default {})", defaults.epochs)},
         {"--hold-out", "SHARE",
          fmt::format("The points kept back to measure the error (default {})", defaults.held_out_share)},
         {"--max-points", "N",
          fmt::format("From a larger sweep, use this many at random (default {})",
                      defaults.choice.most_points)},
         {"--seed", "N", "Of the first weights and the choice of points (default 1)"}},
        run_fit};
    const Command predict{"predict",
                          "Print points with a network's predictions, as CSV",
                          {{"FILE", "", "A network saved by surrogate fit"},
                           {"POINTS", "", "A table with a column for each of the network's inputs"}},
                          run_predict};
    return {.name = "surrogate",
            .help = "Train a neural network on a sweep, and predict from it",
            .subcommands = {fit, predict}};
}

}  // namespace meritsweep
