#include "models/oligopoly/model.hpp"

namespace meritsweep {

ModelDefinition oligopoly_model() {
    return {.spec = {.name = "oligopoly"}};  // NOT BUILT YET
}

}  // namespace meritsweep
