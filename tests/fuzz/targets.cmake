# Each fuzz/NAME.cpp is a libFuzzer target. An ordinary build only compiles them. With Clang and
# -DMERITSWEEP_FUZZ=ON each is the program fuzz_NAME, and the target `fuzzers` builds them all.
option(MERITSWEEP_FUZZ "Build the libFuzzer programs (needs Clang)" OFF)
file(GLOB fuzz_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)

if(NOT MERITSWEEP_FUZZ)
  add_library(fuzz_targets OBJECT ${fuzz_sources})
  target_link_libraries(fuzz_targets PRIVATE meritsweep_run)
  target_compile_options(fuzz_targets PRIVATE -O0)
  set_target_properties(fuzz_targets PROPERTIES UNITY_BUILD OFF)
  return()
endif()

# The parsers alone, compiled again with coverage and sanitizers.
set(parser_sources core/*.cpp calendar/*.cpp tabular/inputs.cpp tabular/*/*.cpp numerics/perceptron/perceptron.cpp
                   analysis/surrogate/network_file.cpp analysis/surrogate/surrogate.cpp
                   results/row.cpp)
list(TRANSFORM parser_sources PREPEND ${PROJECT_SOURCE_DIR}/src/)
file(GLOB parser_sources CONFIGURE_DEPENDS ${parser_sources})
add_library(fuzzed_parsers STATIC EXCLUDE_FROM_ALL ${parser_sources})
set_target_properties(fuzzed_parsers PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(fuzzed_parsers PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_compile_options(fuzzed_parsers PUBLIC -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS
                       -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_link_options(fuzzed_parsers INTERFACE -fsanitize=fuzzer,address,undefined)
target_link_libraries(fuzzed_parsers PUBLIC fmt::fmt Eigen3::Eigen Boost::headers yaml-cpp date::date-tz Iconv::Iconv PkgConfig::uchardet
                      PkgConfig::libzip PkgConfig::expat PkgConfig::xxhash)

add_custom_target(fuzzers)
foreach(source IN LISTS fuzz_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzzed_parsers)
  add_dependencies(fuzzers fuzz_${name})
endforeach()
