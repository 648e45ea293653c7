#pragma once

#include <functional>
#include <memory>

#include "core/model.hpp"

namespace meritsweep {

struct System;

/// A model's declaration, and how to bind it to a system. The system must outlive the bound model.
struct ModelDefinition {
    ModelSpec spec;
    std::function<std::unique_ptr<Model>(const System&)> bind;
};

}  // namespace meritsweep
