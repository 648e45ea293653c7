#include "models/pool/model.hpp"

namespace meritsweep {

ModelDefinition pool_model() {
    return {.spec = {.name = "pool"}};  // NOT BUILT YET
}

}  // namespace meritsweep
