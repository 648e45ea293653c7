#pragma once

#include <map>
#include <string>
#include <vector>

#include "support/evaluate.hpp"
#include "support/program.hpp"

namespace meritsweep::test {

/// Replaces the first `from` in a file. With `from` empty it appends, to a new file if need be.
struct Edit {
    std::string file;
    std::string from;
    std::string to;
};
using Edits = std::vector<Edit>;
using Settings = std::vector<Setting>;

/// A copy of configs/one-market, edited.
class MarketFiles : public Scratch {
public:
    explicit MarketFiles(const Edits& edits = {});

    System system() const { return load_system(path("system.yaml")); }

    /// What a job of this model with these settings says that it leaves out.
    std::string left_out(const std::string& model, const Settings& settings) const;
};

/// The load as a profile of one zone, and as one that is fitted to a history of temperatures.
Edits as_profile();
Edits as_fitted();

/// A column `name` for the 48 hours.
std::string hourly_csv(const std::string& name, double (*value)(int hour));

inline const std::vector<std::string> market_models{
    "oligopoly", "adequacy", "pool", "production_cost", "zonal", "two_settlement", "market_power"};

/// Those of `settings` that the model takes, over some that keep it quick. A later one replaces an earlier.
Settings quick(const std::string& model, const Settings& settings);

std::vector<std::string> all_tables(const std::string& model);

/// Every headline and every table.
std::string everything_in(const Result& result);

/// That, of a new model with `quick` settings.
std::string everything(const std::string& model, const System& system, const Settings& settings);

}  // namespace meritsweep::test
