#pragma once

#include "report/figures/drawing.hpp"
#include "report/figures/ticks.hpp"

namespace meritsweep::figures {

/// The axes of one panel of a drawing, for whatever lengths the layout gives them.
class PanelRulers {
public:
    /// Both must outlive the object.
    PanelRulers(const Drawing& drawing, const Panel& panel);

    /// An axis of categories has a tick for each of as many as there is room for.
    Ruler x(double length) const;
    Ruler y(double length) const;
    Ruler z(double length) const;

    double cell_width = 1;  ///< Of a heat map.
    double cell_height = 1;

private:
    const Panel* panel_;
    Extent x_;
    Extent y_;
    Extent z_;
};

}  // namespace meritsweep::figures
