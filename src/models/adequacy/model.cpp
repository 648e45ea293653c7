#include "models/adequacy/model.hpp"

namespace meritsweep {

ModelDefinition adequacy_model() {
    return {.spec = {.name = "adequacy"}};  // NOT BUILT YET
}

}  // namespace meritsweep
