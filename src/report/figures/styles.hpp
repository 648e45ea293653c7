#pragma once

#include <string>
#include <vector>

#include "report/figures/drawing.hpp"

namespace meritsweep::figures {

/// How a figure's curves look, as gnuplot's options. Curves of one label look the same in every panel,
/// and any two differ by more than their colour.
class Styles {
public:
    explicit Styles(const Drawing& drawing);

    std::string colour(const Curve& curve) const;
    std::string line(const Curve& curve) const;
    /// Empty for a curve that has no marks.
    std::string mark(const Curve& curve) const;
    /// A hatched fill is drawn over a plain one, so there are one or two.
    std::vector<std::string> fills(const Curve& curve) const;

    /// The first curve of each label.
    const std::vector<const Curve*>& legend() const { return legend_; }

private:
    std::vector<std::string> families_;
    std::vector<std::string> variants_;
    std::vector<std::string> lines_;
    std::vector<std::string> fills_;
    std::vector<std::string> references_;
    std::vector<const Curve*> legend_;
};

/// The colours of a heat map from `low` to `high`. They darken away from 0, and only 0 is white.
std::string palette(double low, double high);

}  // namespace meritsweep::figures
