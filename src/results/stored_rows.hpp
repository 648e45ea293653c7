#pragma once

#include <functional>
#include <memory>
#include <string>

#include "plan/projection.hpp"
#include "results/row.hpp"
#include "results/store.hpp"

namespace meritsweep {

/// Told once of each stored evaluation that a pass over `summary` meets.
using EvaluationVisitor = std::function<void(const Projection&, const Cursor&, const StoredEvaluation&)>;

/// A study's tables as the store holds them, in grid order, so that they do not depend on who computed what,
/// or when. The store and the study must outlive the sources, of which one is read at a time.
class StoredStudy {
public:
    /// `version` is that of the program that filled the store.
    StoredStudy(const Study& study, const std::string& version, Store& store);

    /// In the columns of `summary_layout`, for the points that every model has finished; or for a random
    /// `share` of them, which is always the same.
    RowSource summary(EvaluationVisitor visit = {}, double share = 1) const;

    /// In the columns of `table_layout`.
    RowSource table(std::size_t model, const TableSpec& table) const;

    struct Parts;

private:
    std::shared_ptr<const Parts> parts_;
};

}  // namespace meritsweep
