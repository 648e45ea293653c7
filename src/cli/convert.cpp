#include "cli/command.hpp"

namespace meritsweep {

Command convert_command() {
    return {.name = "convert"};  // NOT BUILT YET
}

}  // namespace meritsweep
