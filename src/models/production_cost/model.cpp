#include "models/production_cost/model.hpp"

namespace meritsweep {

ModelDefinition production_cost_model() {
    return {.spec = {.name = "production_cost"}};  // NOT BUILT YET
}

}  // namespace meritsweep
