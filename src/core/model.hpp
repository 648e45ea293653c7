#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/parameter.hpp"
#include "core/table.hpp"

namespace meritsweep {

/// All that the rest of the program knows about a model.
struct ModelSpec {
    std::string name;
    std::string help;
    std::vector<ParameterSpec> parameters;
    std::vector<Column> headlines;     ///< Its columns of `summary`. No two models share a name.
    std::vector<std::string> leading;  ///< The few headlines that a run prints and draws unasked.
    std::vector<TableSpec> tables;
};

/// In rising order of trouble: a point has the highest status among its models.
enum class Status { ok, no_equilibrium, failed };

std::string_view to_text(Status status);

/// What one evaluation gives.
class Result {
public:
    /// `spec` must outlive the result. Only the tables named in `wanted` are collected.
    Result(const ModelSpec& spec, const std::vector<std::string>& wanted);

    /// Sets a column of `summary`; one never set stays empty. Throws EvaluationError unless finite.
    void set_headline(std::string_view name, std::optional<double> value);
    std::optional<double> headline(std::string_view name) const;
    const std::vector<std::optional<double>>& headlines() const { return headlines_; }

    /// The table to fill, or null if the job does not want it and the work can be skipped.
    Table* table(std::string_view name);
    const Table* table(std::string_view name) const;
    std::vector<Table>& tables() { return tables_; }

    /// A sentence for the user. Equal notes are shown once, so leave the point's own numbers out.
    void note(std::string text);
    const std::vector<std::string>& notes() const { return notes_; }

    Status status = Status::ok;

private:
    std::size_t headline_position(std::string_view name) const;

    const ModelSpec* spec_;
    std::vector<std::optional<double>> headlines_;
    std::vector<Table> tables_;
    std::vector<std::string> notes_;
};

/// A model bound to its system: a pure function from parameters to tables. It sees no MPI, file or clock.
class Model {
public:
    virtual ~Model() = default;

    /// Throws ParameterError if the values do not suit the system, and InputError if the system lacks
    /// something that the model needs. Runs on many points before a sweep, so it must be quick.
    virtual void check(const Parameters& parameters) const = 0;

    /// The same parameters give the same bits, whatever was evaluated before and whichever tables are
    /// wanted; the object changes only to keep `Reused` stages. Any exception makes a failed point.
    virtual void evaluate(const Parameters& parameters, Result& result) = 0;
};

}  // namespace meritsweep
