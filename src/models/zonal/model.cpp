#include "models/zonal/model.hpp"

namespace meritsweep {

ModelDefinition zonal_model() {
    return {.spec = {.name = "zonal"}};  // NOT BUILT YET
}

}  // namespace meritsweep
