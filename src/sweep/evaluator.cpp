#include "sweep/evaluator.hpp"

#include <fmt/format.h>

#include "core/error.hpp"
#include "core/stopwatch.hpp"
#include "core/text.hpp"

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
    if (projection_ == nullptr || !projection_->shares_model_with(projection)) {
        model_.reset();
        if (summer_ != nullptr) summer_->forget_answers();
        summer_ = &summers_[{projection.model().name, projection.system().hash}];
    }
    projection_ = &projection;
    cursor_.emplace(projection);
}

void Evaluator::evaluate_whole(const Dossier& dossier, Evaluation& evaluation) {
    summer_->begin(dossier);
    Result result(projection_->model(), projection_->tables(),
                  [this](const Sum& sum, const PartMaker& make_part, Combiner& combiner) {
                      return summer_->answer(cursor_->key_through(sum.stage), sum, make_part, combiner);
                  });
    model_->evaluate(cursor_->parameters(), result);
    evaluation.parameters = cursor_->key();
    encode(result, evaluation);
}

Finished Evaluator::evaluate(const Batch& batch, std::uint64_t index, const Dossier& dossier) {
    const Stopwatch stopwatch;
    turn_to(job_->projections[batch.projection]);
    cursor_->move_to(batch.sum == 0 ? index : dossier.evaluation);
    Finished finished{.projection = batch.projection, .index = index, .sum = batch.sum};
    const auto fail = [&](std::string reason) {
        finished.evaluation = {cursor_->key(), Status::failed, std::move(reason), 0, "[]"};
        model_.reset();  // it may have stopped halfway through a reused stage
    };
    try {
        if (!model_) model_ = job_->make_model(*projection_);
        if (batch.sum == 0) {
            evaluate_whole(dossier, finished.evaluation);
        } else {
            finished.part = model_->evaluate_part(cursor_->parameters(), dossier.question, index);
            summer_->note_part(stopwatch.seconds());
        }
    } catch (HandedOver& unwinding) {
        finished.handover = std::move(unwinding.handover);
    } catch (const std::bad_alloc&) {
        fail("out of memory");
    } catch (const std::exception& error) {
        fail(error.what());
    } catch (...) {
        fail("an error of unknown kind");
    }
    finished.evaluation.seconds = stopwatch.seconds();
    return finished;
}

}  // namespace meritsweep
