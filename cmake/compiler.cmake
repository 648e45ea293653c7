if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 11)
  message(FATAL_ERROR "GCC ${CMAKE_CXX_COMPILER_VERSION} is too old. docs/install.md shows how to get a newer one without root.")
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")

# Fused multiply-adds appear only where a kernel asks for them, so results do not depend on the optimiser.
add_compile_options(-ffp-contract=off -fno-math-errno)

set(MERITSWEEP_WARNINGS -Wall -Wextra -Wconversion)
if(MERITSWEEP_STRICT)
  list(APPEND MERITSWEEP_WARNINGS -Werror)
endif()
# GCC 12 reports an impossible overlap inside std::string's operator+ (GCC bug 105329).
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  list(APPEND MERITSWEEP_WARNINGS -Wno-restrict)
endif()
# Later ones suspect every function that takes a temporary and returns a reference, such as a look-up by name.
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_GREATER_EQUAL 13)
  list(APPEND MERITSWEEP_WARNINGS -Wno-dangling-reference)
endif()
# Designated initialisers leave members at their defaults on purpose.
list(APPEND MERITSWEEP_WARNINGS -Wno-missing-field-initializers)

# The headers of glibc 2.17 lack these numbers, though the kernels of RHEL and CentOS 7.5 have such locks.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(F_OFD_SETLK fcntl.h HAS_OFD_LOCKS)
if(NOT HAS_OFD_LOCKS)
  add_compile_definitions(F_OFD_GETLK=36 F_OFD_SETLK=37 F_OFD_SETLKW=38)
endif()

if(MERITSWEEP_SANITIZE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()
