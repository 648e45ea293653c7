#include <fmt/format.h>

#include <catch2/catch.hpp>
#include <cmath>
#include <filesystem>

#include "analysis/surrogate/fit.hpp"
#include "analysis/surrogate/network_file.hpp"
#include "core/text.hpp"
#include "numerics/statistics.hpp"
#include "support/program.hpp"
#include "support/tables.hpp"

using namespace meritsweep;
using Catch::Contains;
using test::run_meritsweep;

namespace {

/// A sweep's folder with a synthetic summary: a grid of `side` by `side` over a and b, twice.
struct ToySweep : test::Scratch {
    explicit ToySweep(int side = 10) {
        Sample points{.design = SampleDesign::list,
                      .parameters = {{.name = "a", .values = {3.0}},
                                     {.name = "b", .values = {3.0}},
                                     {.name = "kind", .values = {"one"}}}};
        for (int i = 0; i < 2 * side * side; ++i) {
            points.parameters[0].values.emplace_back(1 + std::floor(0.5 * i / side) / (side - 1));
            points.parameters[1].values.emplace_back(1.0 * (i / 2 % side) / (side - 1));
            points.parameters[2].values.emplace_back(i % 2 == 0 ? "one" : "two");
        }
        points.count = points.parameters[0].values.size();
        const ModelSpec model{.name = "toy",
                              .parameters = {{"a"}, {"b"}, {"kind"}},
                              .headlines = {{"sum"}, {"growth"}, {"flat"}, {"steady"}}};
        test::store_sweep(
            path(""), {.models = {model}, .sample = points}, [](const std::vector<Value>& swept) {
                const double a = std::get<double>(swept[0]);
                const double b = std::get<double>(swept[1]);
                return a == 3 ? std::vector<double>()
                              : std::vector{a * a + b, std::exp(-10 * a + b), 7.0, 75 + 0.1 * a * b};
            });
    }

    FitSettings settings(const std::vector<std::string>& outputs) const {
        return {.choice = {.folder = path(""), .inputs = {"a", "b"}, .outputs = outputs},
                .hidden_units = {5},
                .epochs = 60};
    }

    test::Finished fit(const std::string& options) const {
        auto words = split(options, ' ');
        words.insert(words.begin(), {"surrogate", "fit", path(""), "--out", path("net.txt")});
        return run_meritsweep(words);
    }

    test::Finished predict(const std::string& points) const {
        return run_meritsweep({"surrogate", "predict", path("net.txt"), write("points.csv", points)});
    }
};

Surrogate random_surrogate(Random& random) {
    Surrogate surrogate;
    for (auto* columns : {&surrogate.inputs, &surrogate.outputs}) {
        for (auto left = 1 + random.index(3); left > 0; --left) {
            columns->push_back({fmt::format("cost_scale.Gas #{}", left), random.index(2) == 0,
                                random.normal(), random.uniform(), 1e-300 * random.uniform(),
                                1e300 * random.uniform()});
        }
    }
    std::vector<Layer> layers(1 + random.index(3));
    for (auto& layer : layers) layer = {1 + random.index(4), static_cast<Activation>(random.index(4))};
    layers.back().units = surrogate.outputs.size();
    surrogate.network = random_perceptron(surrogate.inputs.size(), layers, random.of("weights"));
    return surrogate;
}

}  // namespace

TEST_CASE("derivatives by the weights match finite differences") {
    Random random(1);
    for (int trial = 0; trial < 40; ++trial) {
        Perceptron network = random_surrogate(random).network;
        std::vector<double> inputs(network.inputs);
        for (double& input : inputs) input = random.uniform(-1, 1);
        const std::size_t output = random.index(network.outputs());
        Signals signals(network);
        const double value = signals.forward(inputs)[output];
        std::vector<double> derivatives(network.weights.size());
        signals.backward(output, derivatives);
        for (std::size_t i = 0; i < derivatives.size(); ++i) {
            const double weight = std::exchange(network.weights[i], network.weights[i] + 1e-7);
            REQUIRE((signals.forward(inputs)[output] - value) / 1e-7 == Approx(derivatives[i]).margin(1e-5));
            network.weights[i] = weight;
        }
    }
}

TEST_CASE("a network file reads back to the same bits, also with Windows line ends") {
    Random random(2);
    for (int trial = 0; trial < 100; ++trial) {
        const Surrogate surrogate = random_surrogate(random);
        const std::string text = network_text(surrogate, "two\nlines");
        REQUIRE(parse_network(text, "net.txt") == surrogate);
        REQUIRE(parse_network("\xEF\xBB\xBF" + join(split(text, '\n'), "\r\n"), "net.txt") == surrogate);
    }
}

TEST_CASE("a damaged network file is refused, or means what it did") {
    Random random(3);
    int refused = 0;
    for (int trial = 0; trial < 3000; ++trial) {
        const Surrogate surrogate = random_surrogate(random);
        std::string text = network_text(surrogate, "");
        const std::size_t at = random.index(text.size());
        if (trial % 4 == 0) text.resize(at);
        if (trial % 4 == 1) text[at] = static_cast<char>(random());
        if (trial % 4 == 2) text.erase(at, 1 + random.index(40));
        if (trial % 4 == 3) text.insert(at, std::to_string(random.index(1000)));
        std::optional<Surrogate> read;
        try {
            read = parse_network(text, "net.txt");
        } catch (const InputError&) {
            ++refused;
        }
        REQUIRE((!read || *read == surrogate));
    }
    CHECK(refused > 2900);
    CHECK_THROWS_WITH(parse_network("meritsweep-network 2\n", "net.txt"),
                      Contains("net.txt:1") && Contains("newer"));
    CHECK_THROWS_WITH(parse_network("a,b\n1,2\n", "net.txt"), Contains("not a network file"));
}

TEST_CASE("a fit depends on its seed alone, and holds back points that it has not seen") {
    const ToySweep sweep;
    FitSettings settings = sweep.settings({"sum", "flat"});
    const Fit fit = fit_surrogate(settings);
    CHECK(fit.outputs[0].training.truth.size() == 80);
    CHECK(fit.outputs[0].held_out.truth.size() == 20);
    CHECK(fit.outputs[0].held_out.rms_error() < 0.005 * fit.outputs[0].spread);
    CHECK(fit.outputs[1].held_out.largest_error() == 0);
    CHECK(fit.surrogate.inputs[0].high == 2);
    CHECK_THAT(join(fit.warnings, " "), Contains("Left out 1 point") && Contains("also varies kind"));
    CHECK(fit_surrogate(settings).surrogate == fit.surrogate);
    settings.seed = 2;
    CHECK(fit_surrogate(settings).outputs[0].held_out.truth != fit.outputs[0].held_out.truth);
}

TEST_CASE("a rectified output learns a result whose spread is tiny beside its mean") {
    const ToySweep sweep;
    FitSettings settings = sweep.settings({"sum", "steady"});
    settings.activation = settings.output_activation = Activation::relu;
    settings.hidden_units = {10, 6};
    settings.seed = GENERATE(1U, 2U, 3U);
    const Fit fit = fit_surrogate(settings);
    for (const auto& output : fit.outputs) CHECK(output.training.rms_error() < 0.05 * output.spread);
}

TEST_CASE("noise is not reported as learnt") {
    const test::Scratch sweep;
    Random random(4);
    Study study{.models = {{.name = "toy", .parameters = {{"a"}}, .headlines = {{"noise"}}}},
                .axes = {{"a"}}};
    for (int i = 0; i < 100; ++i) study.axes[0].values.emplace_back(1.0 * i);
    test::store_sweep(sweep.path(""), study,
                      [&](const auto& /*swept*/) { return std::vector{random.normal()}; });
    const Fit fit = fit_surrogate(
        {.choice = {.folder = sweep.path(""), .inputs = {"a"}, .outputs = {"noise"}}, .epochs = 50});
    CHECK(fit.outputs[0].held_out.rms_error() > 0.6 * fit.outputs[0].spread);
    CHECK_THAT(join(fit.warnings, " "), Contains("noise is poor"));
}

TEST_CASE("a large sweep is thinned, and a logarithm keeps small results accurate") {
    const ToySweep sweep(100);
    FitSettings settings = sweep.settings({"growth"});
    settings.choice.most_points = 200;
    settings.choice.where = {"kind=two"};
    settings.logarithmic = {"growth"};
    const Fit fit = fit_surrogate(settings);
    CHECK(fit.outputs[0].training.truth.size() == 160);
    REQUIRE(fit.warnings.size() == 1);
    CHECK_THAT(fit.warnings[0], Contains("--max-points"));
    CHECK(predict(fit.surrogate, std::vector{1.9, 0.5})[0] == Approx(std::exp(-18.5)).epsilon(0.01));
}

TEST_CASE("a very large sweep gives an even choice from a part, and is read whole for a rare filter") {
    const test::Scratch sweep;
    Study study{.models = {{.name = "toy", .parameters = {{"a"}, {"b"}}, .headlines = {{"sum"}}}},
                .axes = {{"a"}, {"b"}}};
    for (int i = 0; i < 900; ++i) study.axes[i % 2].values.emplace_back(std::floor(0.5 * i));
    test::store_sweep(sweep.path(""), study, [](const std::vector<Value>& swept) {
        return std::vector{std::get<double>(swept[0]) + std::get<double>(swept[1])};
    });
    PointChoice choice{.folder = sweep.path(""), .inputs = {"a", "b"}, .outputs = {"sum"}};
    const auto points = read_sweep_points(choice, 1).points;
    REQUIRE(points.size() == 4000);
    double mean = 0;
    for (const Example& point : points) mean += point.targets[0] / 4000;
    CHECK(mean == Approx(449).margin(4 * 184 / std::sqrt(4000)));
    choice.where = {"b=7"};
    CHECK(read_sweep_points(choice, 1).points.size() == 450);
}

TEST_CASE("the pool paper's rectified network trains, and predict matches columns by name") {
    const ToySweep sweep;
    const auto fit = sweep.fit(
        "--inputs a,b --outputs sum,flat --layers 20-15-12-2 --activation relu --output-activation relu "
        "--epochs 30");
    REQUIRE(fit.exit_code == 0);
    CHECK_THAT(fit.out,
               Contains("20 relu, 15 relu, 12 relu, 2 relu; 593 weights") && Contains("20 points held out"));
    CHECK(std::filesystem::exists(sweep.path("net-fit.gp")));

    const auto predicted = sweep.predict("name,b,sum,a\n=x,0.5,-1,1.5\nfar,0.5,-1,2.5\n");
    REQUIRE(predicted.exit_code == 0);
    CHECK_THAT(predicted.out, Catch::StartsWith("name,b,sum_given,a,sum,flat\n'=x,0.5,-1,1.5,"));
    CHECK(std::stod(test::read_csv(sweep.write("out.csv", predicted.out))[0].at("sum")) ==
          Approx(2.75).epsilon(0.01));
    CHECK_THAT(predicted.err, Contains("points.csv:3: a is 2.5, outside the training range of 1 to 2"));

    const auto refuses = [&](const std::string& points, const std::string& cause) {
        const auto refused = sweep.predict(points);
        CHECK(refused.exit_code == 2);
        CHECK(refused.out.empty());
        CHECK_THAT(refused.err, Contains(cause));
    };
    refuses("a,c\n1,1\n", "column b");
    refuses("a,b\n1,1\n1,high\n", "points.csv:3");
    sweep.write("net.txt", test::read_file(sweep.path("net.txt")).substr(0, 2000));
    refuses("a,b\n1,1\n", "damaged");
}

TEST_CASE("a bad fit is refused with its cause, and writes nothing") {
    const auto [options, cause] = GENERATE(table<std::string, std::string>({
        {"--inputs a,b --outputs summ", "Did you mean sum?"},
        {"--inputs a,kind --outputs sum", "--where kind=one"},
        {"--inputs a,b --outputs a", "twice"},
        {"--inputs a,b --outputs sum --where a=9", "too few points"},
        {"--inputs a,b --outputs sum --log b", "no logarithm"},
        {"--inputs a,b --outputs sum --layers 20-15-12-2", "12-8-1"},
        {"--inputs a,b --outputs sum --layers 100,100", "at most 3,000"},
        {"--inputs a,b --outputs sum --activation tan", "Did you mean tanh?"},
        {"--inputs a,b --outputs sum --hold-out 20", "up to 0.9"},
        {"--inputs a,b --outputs sum --study ../x", "no study"},
    }));
    const ToySweep sweep;
    const auto fit = sweep.fit(options);
    CHECK(fit.exit_code == 2);
    CHECK_THAT(fit.err, Contains(cause));
    CHECK_FALSE(std::filesystem::exists(sweep.path("net.txt")));
}

TEST_CASE("600 points over four parameters predict Cournot prices on new points within 1% of their spread") {
    const test::Scratch scratch;
    const std::string job = test::source_path("jobs/surrogate.yaml");
    REQUIRE(run_meritsweep({"run", job, "--out", scratch.path("out")}).exit_code == 0);
    REQUIRE(run_meritsweep({"surrogate", "fit", scratch.path("out"), "--study", "training", "--inputs",
                            "firms,demand_slope,load_scale,cost_scale", "--outputs",
                            "cournot_mean,cournot_variance", "--out", scratch.path("net.txt")})
                .exit_code == 0);
    const auto predicted = run_meritsweep(
        {"surrogate", "predict", scratch.path("net.txt"), scratch.path("out/new-points/summary.csv")});
    const auto rows = test::read_csv(scratch.write("predicted.csv", predicted.out));
    REQUIRE(rows.size() == 200);
    for (const std::string output : {"cournot_mean", "cournot_variance"}) {
        RunningMoments truth;
        RunningMoments squared_error;
        for (const auto& row : rows) {
            const double given = std::stod(row.at(output + "_given"));
            truth.add(given);
            squared_error.add(std::pow(std::stod(row.at(output)) - given, 2));
        }
        INFO(output);
        CHECK(std::sqrt(squared_error.mean / truth.variance()) < 0.01);
    }
}
