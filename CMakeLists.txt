cmake_minimum_required(VERSION 3.20)
project(meritsweep VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Scenario sweeps of electricity prices and reliability")

option(MERITSWEEP_TESTS "Build the tests and the benchmark" ON)
option(MERITSWEEP_STRICT "Treat warnings in src/ as errors" OFF)
option(MERITSWEEP_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(MERITSWEEP_UNITY "Compile each folder as one file: a faster clean build, a slower rebuild" ON)

include(cmake/compiler.cmake)
include(cmake/environment.cmake)
include(cmake/dependencies.cmake)
include(cmake/unity.cmake)
add_subdirectory(src)
tell_of_environment(meritsweep_tabular meritsweep_report)
include(cmake/install.cmake)

if(MERITSWEEP_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
