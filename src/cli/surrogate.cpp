#include "cli/command.hpp"

namespace meritsweep {

Command surrogate_command() {
    return {.name = "surrogate"};  // NOT BUILT YET
}

}  // namespace meritsweep
