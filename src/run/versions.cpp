#include "run/versions.hpp"

#include <Cbc_C_Interface.h>
#include <CglConfig.h>
#include <Clp_C_Interface.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <boost/version.hpp>

#include "core/text.hpp"
#include "run/built_in.hpp"

namespace meritsweep {
namespace {

struct Library {
    const char* included_as;
    const char* name;
    const char* version;
};

/// Clp and Cbc are asked, since the shared libraries can be replaced under a built program.
std::array<Library, 5> computing_libraries() {
    return {{{"boost", "Boost", BOOST_LIB_VERSION},
             {"Eigen", "Eigen", EIGEN_RELEASE},
             {"Clp", "Clp", Clp_Version()},
             {"Cbc", "Cbc", Cbc_getVersion()},
             {"Cgl", "Cgl", CGL_VERSION}}};
}

const std::string& whole_version() {
    static const std::string version = [] {
        std::string parts = built_sources().digest;
        for (const Library& library : computing_libraries()) parts.append(" ").append(library.version);
        return fmt::format("{}+{}", built_sources().release, content_hash(parts).substr(0, 12));
    }();
    return version;
}

}  // namespace

const char* const program_version = whole_version().c_str();

std::string model_version(const std::string& name) {
    const auto& models = built_sources().models;
    const auto model = std::ranges::find(models, name, &ModelSources::folder);
    if (model == models.end()) return "";
    std::string version = fmt::format("code={} shared_code={}", model->own, model->shared);
    for (const Library& library : computing_libraries()) {
        if (model->libraries.find(library.included_as) != std::string::npos)
            version += fmt::format(" {}={}", library.name, library.version);
    }
    return version;
}

}  // namespace meritsweep
