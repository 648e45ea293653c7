#include "sweep/evaluator.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/text.hpp"
#include "sweep/clock.hpp"

namespace meritsweep {
namespace {

/// SQLite holds values of up to 10^9 bytes.
constexpr std::size_t most_result_bytes = 900'000'000;

void encode(Result& result, Evaluation& evaluation) {
    evaluation.status = result.status;
    evaluation.headlines.assign(1, '[');
    for (const auto& headline : result.headlines()) {
        if (evaluation.headlines.size() > 1) evaluation.headlines += ',';
        append_json(evaluation.headlines, headline ? Value(*headline) : Value());
    }
    evaluation.headlines += ']';
    evaluation.notes = join(result.notes(), "\n");
    for (auto& table : result.tables())
        evaluation.tables.push_back({table.spec().name, std::move(table).json()});
    if (evaluation.bytes() > most_result_bytes) {
        throw EvaluationError(fmt::format("its tables take over {} MB; ask for fewer with `tables:`",
                                          most_result_bytes / 1000000));
    }
}

}  // namespace

void Evaluator::turn_to(const Projection& projection) {
    if (projection_ == &projection) return;
    if (projection_ == nullptr || !projection_->shares_model_with(projection)) model_.reset();
    projection_ = &projection;
    cursor_.emplace(projection);
}

Evaluation Evaluator::evaluate(std::uint64_t projection, std::uint64_t index) {
    const Stopwatch stopwatch;
    turn_to(job_->projections[projection]);
    cursor_->move_to(index);
    Evaluation evaluation{.parameters = cursor_->key()};
    const auto fail = [&](std::string reason) {
        evaluation = {cursor_->key(), Status::failed, std::move(reason), 0, "[]"};
        model_.reset();  // it may have stopped halfway through a reused stage
    };
    try {
        if (!model_) model_ = job_->make_model(*projection_);
        Result result(projection_->model(), projection_->tables());
        model_->evaluate(cursor_->parameters(), result);
        encode(result, evaluation);
    } catch (const std::bad_alloc&) {
        fail("out of memory");
    } catch (const std::exception& error) {
        fail(error.what());
    } catch (...) {
        fail("an error of unknown kind");
    }
    evaluation.seconds = stopwatch.seconds();
    return evaluation;
}

}  // namespace meritsweep
