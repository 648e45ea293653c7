#include "models/two_settlement/model.hpp"

namespace meritsweep {

ModelDefinition two_settlement_model() {
    return {.spec = {.name = "two_settlement"}};  // NOT BUILT YET
}

}  // namespace meritsweep
