#include "models/load_fit/model.hpp"

namespace meritsweep {

ModelDefinition load_fit_model() {
    return {.spec = {.name = "load_fit"}};  // NOT BUILT YET
}

}  // namespace meritsweep
