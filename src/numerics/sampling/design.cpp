#include "numerics/sampling/design.hpp"

#include <functional>

#include "numerics/random.hpp"
#include "numerics/sampling/distribution.hpp"
#include "numerics/sampling/permutation.hpp"
#include "numerics/sampling/sobol_sequence.hpp"
#include "numerics/sampling/trajectory.hpp"

namespace meritsweep {
namespace {

/// Fills the coordinates of a point of the unit cube.
using CubePoints = std::function<void(std::uint64_t index, std::vector<double>& point)>;

/// A stream for each parameter by name, so that its draws stay when others are added or reordered.
std::vector<Random> parameter_streams(const Sample& sample) {
    std::vector<Random> streams;
    streams.reserve(sample.parameters.size());
    for (const auto& parameter : sample.parameters) {
        streams.push_back(Random(sample.seed).of(to_text(sample.design)).of(parameter.name));
    }
    return streams;
}

CubePoints random_points(const Sample& sample) {
    return [streams = parameter_streams(sample)](std::uint64_t index, std::vector<double>& point) {
        for (std::size_t i = 0; i < point.size(); ++i) point[i] = streams[i].of(index).uniform();
    };
}

CubePoints latin_hypercube_points(const Sample& sample) {
    return [streams = parameter_streams(sample), count = sample.count](std::uint64_t index,
                                                                       std::vector<double>& point) {
        for (std::size_t i = 0; i < point.size(); ++i) {
            const auto slice = static_cast<double>(permuted(index, count, streams[i].of(0)));
            point[i] = (slice + streams[i].of(1).of(index).uniform()) / static_cast<double>(count);
        }
    };
}

CubePoints sobol_points(const Sample& sample) {
    const SobolSequence sequence(sample.parameters.size(), Random(sample.seed).of("sobol"));
    return [sequence](std::uint64_t index, std::vector<double>& point) {
        for (std::size_t i = 0; i < point.size(); ++i) point[i] = sequence.coordinate(index, i);
    };
}

/// Each base row gives A, then A with each parameter in turn taken from B, then B (Saltelli et al. 2010).
/// A is the point of the `sobol` design, whose stored results therefore carry over.
CubePoints saltelli_points(const Sample& sample) {
    const std::size_t k = sample.parameters.size();
    const SobolSequence sequence(2 * k, Random(sample.seed).of("sobol"));
    return [sequence, k](std::uint64_t index, std::vector<double>& point) {
        const std::uint64_t place = index % (k + 2);
        for (std::size_t i = 0; i < k; ++i) {
            const bool from_b = place == i + 1 || place == k + 1;
            point[i] = sequence.coordinate(index / (k + 2), from_b ? k + i : i);
        }
    };
}

CubePoints morris_points(const Sample& sample) {
    return [sample](std::uint64_t index, std::vector<double>& point) {
        const std::size_t length = point.size() + 1;
        const Trajectory trajectory = morris_trajectory(sample, index / length);
        point = trajectory.start;
        for (std::size_t step = 0; step < index % length; ++step) {
            point[trajectory.order[step]] = trajectory.end[trajectory.order[step]];
        }
    };
}

CubePoints cube_points(const Sample& sample) {
    if (sample.design == SampleDesign::random) return random_points(sample);
    if (sample.design == SampleDesign::latin_hypercube) return latin_hypercube_points(sample);
    if (sample.design == SampleDesign::sobol) return sobol_points(sample);
    if (sample.design == SampleDesign::saltelli) return saltelli_points(sample);
    return morris_points(sample);
}

class DrawnDesign : public Design {
public:
    explicit DrawnDesign(const Sample& sample)
        : size_(design_size(sample)),
          cube_points_(cube_points(sample)),
          distributions_(sample.parameters.begin(), sample.parameters.end()) {}

    std::uint64_t size() const override { return size_; }

    std::vector<Value> point(std::uint64_t index) const override {
        std::vector<double> probabilities(distributions_.size());
        cube_points_(index, probabilities);
        std::vector<Value> values(distributions_.size());
        for (std::size_t i = 0; i < values.size(); ++i)
            values[i] = distributions_[i].quantile(probabilities[i]);
        return values;
    }

private:
    std::uint64_t size_;
    CubePoints cube_points_;
    std::vector<Distribution> distributions_;
};

class ListedDesign : public Design {
public:
    explicit ListedDesign(Sample sample) : sample_(std::move(sample)) {}

    std::uint64_t size() const override { return sample_.count; }

    std::vector<Value> point(std::uint64_t index) const override {
        std::vector<Value> values(sample_.parameters.size());
        for (std::size_t i = 0; i < values.size(); ++i) values[i] = sample_.parameters[i].values[index];
        return values;
    }

private:
    Sample sample_;
};

}  // namespace

std::uint64_t design_size(const Sample& sample) {
    if (sample.design == SampleDesign::saltelli) return sample.count * (sample.parameters.size() + 2);
    if (sample.design == SampleDesign::morris) return sample.count * (sample.parameters.size() + 1);
    return sample.count;
}

std::unique_ptr<Design> make_design(const Sample& sample) {
    if (sample.design == SampleDesign::list) return std::make_unique<ListedDesign>(sample);
    return std::make_unique<DrawnDesign>(sample);
}

}  // namespace meritsweep
