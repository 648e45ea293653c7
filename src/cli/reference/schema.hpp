#pragma once

#include <string>

namespace meritsweep {

/// JSON Schemas (draft 7) with which editors complete and check job and system files.
std::string job_schema();
std::string system_schema();

}  // namespace meritsweep
