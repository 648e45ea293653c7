#include "plan/bound_job.hpp"

namespace meritsweep {

BoundJob::BoundJob(Job resolved, ModelMaker maker) : job(std::move(resolved)), make_model(std::move(maker)) {
    for (const auto& study : job.studies) {
        const Grid grid(study);
        for (std::size_t system = 0; system < study.systems.size(); ++system) {
            for (std::size_t model = 0; model < study.models.size(); ++model)
                projections.emplace_back(grid, model, system);
        }
    }
}

}  // namespace meritsweep
