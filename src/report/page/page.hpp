#pragma once

#include <string>
#include <vector>

#include "results/outcome.hpp"

namespace meritsweep::page {

struct Figure {
    std::string name;
    std::string title;
    std::string caption;
    std::string treatment;
    bool minor = false;
    double width = 0;                  ///< In pixels.
    std::vector<std::string> formats;  ///< Those that were drawn.
};

/// The whole of report.html, from the tables and figures written under `folder`.
std::string report_page(const Outcome& outcome, const std::vector<Figure>& figures,
                        const std::vector<std::string>& notes, const std::string& folder);

}  // namespace meritsweep::page
