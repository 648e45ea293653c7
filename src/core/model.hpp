#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/fields.hpp"
#include "core/parameter.hpp"
#include "core/parts.hpp"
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
    /// Parameters that matter to it only on a condition. A study that never meets it, and has another model
    /// that takes the parameter, leaves it to that one. So this model's tables get no column and no rows for
    /// it.
    std::vector<std::pair<std::string, Condition>> followed_only_with;
    std::vector<std::string> own_values;  ///< In a study: the parameters that it gives as MODEL.NAME.
    /// In a study: that of the code behind its results, which keys them. Where it is empty, the program's
    /// does.
    std::string version;
    /// In a study: it keeps costly work in the process that other such models can use at the same point. So
    /// their evaluations at a point are made by one rank, with at most `most_shared_points` in turn for each.
    bool shares_work = false;
};

inline constexpr std::size_t most_shared_points = 4;

/// `name` without the model's own in front: "method" for "adequacy.method".
std::string_view local_name(const ModelSpec& model, std::string_view name);

/// The declaration behind a name in a job, if the model follows that name; otherwise null. With
/// `adequacy.method` in the study, adequacy does not follow `method`.
const ParameterSpec* find_parameter(const ModelSpec& model, std::string_view name);

/// In rising order of trouble: a point has the highest status among its models.
enum class Status { ok, no_equilibrium, failed };
inline constexpr std::array<std::string_view, 3> status_names{"ok", "no_equilibrium", "failed"};

std::string_view to_text(Status status);

/// What one evaluation gives.
class Result {
public:
    /// `spec` must outlive the result. Only the tables named in `wanted` are collected. Without a
    /// `summation`, the parts of a sum are computed on the spot.
    Result(const ModelSpec& spec, const std::vector<std::string>& wanted, Summation summation = {});

    /// Sets the headlines that `columns_of<Figures>(prefix)` declared. One never set stays empty. Throws
    /// EvaluationError unless they are finite.
    template <class Figures>
    void set(const Figures& figures, std::string_view prefix = {}) {
        static const std::string_view first = fields_of(Figures{}).front().name;
        set_headlines(prefix, first, fields_of(figures));
    }

    /// If not, the work on the table can be skipped.
    template <class Row>
    bool wants() const {
        return table(Row::heading.name) != nullptr;
    }

    /// Does nothing if the table is not wanted.
    template <class Row>
    void add(const Row& row) {
        if (last_asked_ != Row::heading.name) {
            last_asked_ = Row::heading.name;
            const Table* own = table(last_asked_);
            last_place_ = own != nullptr ? static_cast<std::size_t>(own - tables_.data()) : tables_.size();
        }
        if (last_place_ < tables_.size()) tables_[last_place_].add(cells_of(row));
    }

    const ModelSpec& spec() const { return *spec_; }
    const std::vector<std::optional<double>>& headlines() const { return headlines_; }
    /// Null unless it is wanted.
    const Table* table(std::string_view name) const;
    std::vector<Table>& tables() { return tables_; }

    /// A sentence for the user. Equal notes are shown once, so leave the point's own numbers out.
    void note(std::string text);
    const std::vector<std::string>& notes() const { return notes_; }

    /// What the combiner makes of the sum's parts. See `Summation` for how it may leave.
    std::string in_parts(const Sum& sum, const PartMaker& make_part, Combiner& combiner) const;

    Status status = Status::ok;

private:
    void set_headlines(std::string_view prefix, std::string_view first, std::span<const AnyField> fields);

    const ModelSpec* spec_;
    Summation summation_;
    std::vector<std::optional<double>> headlines_;
    std::vector<Table> tables_;
    std::vector<std::string> notes_;
    // Rows mostly go to the same table as the one before.
    const char* last_asked_ = nullptr;
    std::size_t last_place_ = 0;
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

    /// One part of a `Sum` that `evaluate` asks for, with parameters that agree through the sum's stage.
    virtual std::string evaluate_part(const Parameters& parameters, const std::string& question,
                                      std::uint64_t part);
};

}  // namespace meritsweep
