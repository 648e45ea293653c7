#include "results/stored_rows.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "core/names.hpp"
#include "core/stop.hpp"

namespace meritsweep {

struct StoredStudy::Parts {
    struct Part {
        Projection projection;
        std::int64_t context;
    };

    Store* store;
    Grid grid;
    std::vector<Part> all;  ///< By system, then model.

    std::size_t position(const Coordinates& point, std::size_t model) const {
        return grid.system_at(point) * grid.study().models.size() + model;
    }
};

namespace {

using Parts = StoredStudy::Parts;

/// Walks the points of a grid along the dimensions that a table's rows begin with, and gives those cells.
class PointWalk {
public:
    PointWalk(std::shared_ptr<const Parts> parts, const std::vector<std::string>& shown)
        : parts_(std::move(parts)), point_(parts_->grid.dimensions().size()) {
        for (std::size_t dimension = 0; dimension < point_.size(); ++dimension) {
            Cells cells;
            const auto& names = parts_->grid.dimensions()[dimension].parameters;
            for (std::size_t i = 0; i < names.size(); ++i) {
                if (std::ranges::count(shown, names[i]) > 0) cells.tokens.emplace_back(i, "");
            }
            if (cells.tokens.empty()) continue;
            dimensions_.push_back(dimension);
            cells_.push_back(std::move(cells));
        }
    }

    const Parts& parts() const { return *parts_; }
    const Coordinates& point() const { return point_; }

    bool advance() {
        throw_if_stop_requested();
        const bool is_first = !std::exchange(started_, true);
        ended_ = ended_ || (!is_first && !parts_->grid.advance(point_, dimensions_));
        if (ended_)
            parts_->store->commit(0);  // ends the reading, which would keep a running sweep from saving
        return !ended_;
    }

    void append_parameters(std::vector<std::string_view>& tokens) {
        for (std::size_t i = 0; i < cells_.size(); ++i) {
            Cells& cells = cells_[i];
            const bool has_moved =
                std::exchange(cells.place, point_[dimensions_[i]]) != point_[dimensions_[i]];
            if (has_moved) parts_->grid.values(dimensions_[i], cells.place, values_);
            for (auto& [parameter, token] : cells.tokens) {
                if (has_moved) append_json(token.erase(), values_[parameter]);
                tokens.emplace_back(token);
            }
        }
    }

private:
    struct Cells {
        std::uint64_t place = std::numeric_limits<std::uint64_t>::max();
        std::vector<std::pair<std::size_t, std::string>>
            tokens;  ///< With their places among the dimension's parameters.
    };

    std::shared_ptr<const Parts> parts_;
    Coordinates point_;
    std::vector<std::size_t> dimensions_;
    std::vector<Cells> cells_;
    std::vector<Value> values_;
    bool started_ = false;
    bool ended_ = false;
};

/// One model's headlines on one system. Many points share an evaluation, so recent ones are kept.
class StoredHeadlines {
public:
    struct Cells {
        std::uint64_t evaluation = std::numeric_limits<std::uint64_t>::max();
        std::optional<Status> status;  ///< None if it is not stored.
        std::string json;
        std::vector<std::string_view> tokens;  ///< None for a failure.
    };

    StoredHeadlines(const Parts::Part& part, Store& store)
        : part_(&part),
          store_(&store),
          cursor_(part.projection),
          recent_(std::min<std::uint64_t>(part.projection.size(), 8191)),
          seen_(part.projection.size()) {}

    const Cells& at(const Coordinates& point, const EvaluationVisitor& visit) {
        const std::uint64_t evaluation = part_->projection.evaluation_at(point);
        Cells& cells = recent_[evaluation % recent_.size()];
        if (std::exchange(cells.evaluation, evaluation) == evaluation) return cells;
        cursor_.move_to(evaluation);
        const auto stored = store_->find(part_->context, cursor_.key());
        cells.status.reset();
        cells.tokens.clear();
        if (!stored || (stored->status != Status::failed && !stored->has_tables(part_->projection.tables())))
            return cells;
        cells.status = stored->status;
        if (stored->headlines != "[]")
            EncodedRows(cells.json.assign(1, '[').append(stored->headlines)).next(cells.tokens);
        if (visit && !seen_[evaluation]) visit(part_->projection, cursor_, *stored);
        seen_[evaluation] = true;
        return cells;
    }

private:
    const Parts::Part* part_;
    Store* store_;
    Cursor cursor_;
    std::vector<Cells> recent_;
    std::vector<bool> seen_;
};

class SummaryWalk {
public:
    SummaryWalk(const std::shared_ptr<const Parts>& parts, EvaluationVisitor visit, double share)
        : walk_(parts, swept_parameters(parts->grid.study())), visit_(std::move(visit)), share_(share) {
        const Study& study = parts->grid.study();
        for (const auto& part : parts->all) stored_.emplace_back(part, *parts->store);
        const auto columns = summary_layout(study).columns;
        for (const auto& column : std::span(columns).subspan(swept_parameters(study).size() + 1)) {
            for (std::size_t model = 0; model < study.models.size(); ++model) {
                if (const auto at = find_name(names_of(study.models[model].headlines), column.name))
                    sources_.emplace_back(model, *at);
            }
        }
        found_.resize(study.models.size());
    }

    bool next(Row& row) {
        constexpr std::array<std::string_view, 3> statuses{R"("ok")", R"("no_equilibrium")", R"("failed")"};
        while (walk_.advance()) {
            if (share_ < 1 && random_.uniform() > share_) continue;
            std::optional<Status> status = Status::ok;
            for (std::size_t model = 0; model < found_.size(); ++model) {
                found_[model] =
                    &stored_[walk_.parts().position(walk_.point(), model)].at(walk_.point(), visit_);
                status =
                    status && found_[model]->status ? std::max(status, found_[model]->status) : std::nullopt;
            }
            if (!status) continue;
            row.tokens.clear();
            walk_.append_parameters(row.tokens);
            row.tokens.push_back(statuses.at(static_cast<std::size_t>(*status)));
            for (const auto& [model, headline] : sources_)
                row.tokens.push_back(headline < found_[model]->tokens.size() ? found_[model]->tokens[headline]
                                                                             : "null");
            row.advance();
            return true;
        }
        return false;
    }

private:
    PointWalk walk_;
    EvaluationVisitor visit_;
    double share_;
    Random random_{0};
    std::vector<StoredHeadlines> stored_;
    std::vector<std::pair<std::size_t, std::size_t>> sources_;  ///< The model and headline of each column.
    std::vector<const StoredHeadlines::Cells*> found_;
};

std::vector<std::string> followed_parameters(const Study& study, std::size_t model) {
    auto names = swept_parameters(study);
    std::erase_if(names, [&](const std::string& name) { return !follows(study.models[model], name); });
    return names;
}

class TableWalk {
public:
    TableWalk(const std::shared_ptr<const Parts>& parts, std::size_t model, const TableSpec& table)
        : walk_(parts, followed_parameters(parts->grid.study(), model)), model_(model), name_(table.name) {
        const Study& study = parts->grid.study();
        for (const auto& part : parts->all) cursors_.emplace_back(part.projection);
        const auto columns = table_layout(study, study.models[model], table).columns;
        for (const auto& column : std::span(columns).subspan(followed_parameters(study, model).size())) {
            kept_.push_back(find_name(names_of(table.columns), column.name).value());
        }
    }

    bool next(Row& row) {
        while (!rows_.next(stored_)) {
            rows_ = EncodedRows("");
            if (!walk_.advance()) return false;
            const std::size_t position = walk_.parts().position(walk_.point(), model_);
            const auto& [projection, context] = walk_.parts().all[position];
            Store& store = *walk_.parts().store;
            cursors_[position].move_to(projection.evaluation_at(walk_.point()));
            const auto stored = store.find(context, cursors_[position].key());
            rows_ =
                EncodedRows(stored && stored->status != Status::failed ? store.rows(stored->id, name_) : "");
        }
        row.tokens.clear();
        walk_.append_parameters(row.tokens);
        for (const std::size_t column : kept_) row.tokens.push_back(stored_.at(column));
        row.advance();
        return true;
    }

private:
    PointWalk walk_;
    std::size_t model_;
    std::string name_;
    std::vector<Cursor> cursors_;
    std::vector<std::size_t> kept_;
    EncodedRows rows_{""};
    std::vector<std::string_view> stored_;
};

}  // namespace

StoredStudy::StoredStudy(const Study& study, const std::string& version, Store& store) {
    Parts parts{&store, Grid(study), {}};
    for (std::size_t system = 0; system < study.systems.size(); ++system) {
        for (std::size_t model = 0; model < study.models.size(); ++model) {
            parts.all.push_back({Projection(parts.grid, model, system),
                                 store.context(study.systems[system], study.models[model], version)});
        }
    }
    parts_ = std::make_shared<const Parts>(std::move(parts));
}

RowSource StoredStudy::summary(EvaluationVisitor visit, double share) const {
    return [parts = parts_, visit = std::move(visit), share] {
        return std::bind_front(&SummaryWalk::next, std::make_shared<SummaryWalk>(parts, visit, share));
    };
}

RowSource StoredStudy::table(std::size_t model, const TableSpec& table) const {
    return [parts = parts_, model, table] {
        return std::bind_front(&TableWalk::next, std::make_shared<TableWalk>(parts, model, table));
    };
}

}  // namespace meritsweep
