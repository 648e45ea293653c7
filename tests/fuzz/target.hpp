#pragma once

#include <sys/syscall.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <string_view>

#include "core/error.hpp"
#include "tabular/table/encoding.hpp"

/// What libFuzzer calls. Each target defines it.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace meritsweep::fuzz {

inline std::string_view as_text(const std::uint8_t* data, std::size_t size) {
    return {reinterpret_cast<const char*>(data), size};
}

inline void require(bool holds) {
    if (!holds) std::abort();
}

/// The path of a file in memory that holds `bytes` until the next call.
inline std::string file_with(std::string_view bytes) {
    static const int descriptor = static_cast<int>(syscall(__NR_memfd_create, "input", 0));
    require(ftruncate(descriptor, 0) == 0);
    require(bytes.empty() || pwrite(descriptor, bytes.data(), bytes.size(), 0) == std::ssize(bytes));
    return "/proc/self/fd/" + std::to_string(descriptor);
}

/// A reader may refuse its input, but only as bad input, and in valid text.
template <class Read>
void may_refuse(const Read& read) {
    try {
        read();
    } catch (const InputError& error) {
        require(is_utf8(error.what()));
    }
}

}  // namespace meritsweep::fuzz
