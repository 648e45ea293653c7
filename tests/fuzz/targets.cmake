# Each fuzz/NAME.cpp is a libFuzzer target. With Clang and -DMERITSWEEP_FUZZ=ON it is the program fuzz_NAME, as
# `./bootstrap.sh fuzz` builds it. In an ordinary build it is a test, which replays fuzz/corpus/NAME/.
option(MERITSWEEP_FUZZ "Build the libFuzzer programs (needs Clang)" OFF)
file(GLOB fuzz_sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_LIST_DIR}/*.cpp)

if(NOT MERITSWEEP_FUZZ)
  # One program holds all the targets, each under its own name.
  set(targets "")
  foreach(source IN LISTS fuzz_sources)
    get_filename_component(name ${source} NAME_WE)
    set_source_files_properties(${source} PROPERTIES COMPILE_DEFINITIONS LLVMFuzzerTestOneInput=fuzz_${name})
    string(APPEND targets "TARGET(${name})")
    add_test(NAME fuzz/${name} COMMAND replay_corpus ${name} ${CMAKE_CURRENT_LIST_DIR}/corpus/${name})
  endforeach()
  set(replay_source ${CMAKE_CURRENT_LIST_DIR}/replay/main.cpp)
  set_source_files_properties(${replay_source} PROPERTIES COMPILE_DEFINITIONS "FUZZ_TARGETS=${targets}")
  add_executable(replay_corpus ${replay_source} ${fuzz_sources})
  target_link_libraries(replay_corpus PRIVATE meritsweep_analysis)
  target_compile_options(replay_corpus PRIVATE -O0)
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
tell_of_environment(fuzzed_parsers)
target_include_directories(fuzzed_parsers PUBLIC ${PROJECT_SOURCE_DIR}/src)
target_compile_options(fuzzed_parsers PUBLIC -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS
                       -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
target_link_options(fuzzed_parsers INTERFACE -fsanitize=fuzzer,address,undefined)
target_link_libraries(fuzzed_parsers PUBLIC fmt::fmt Eigen3::Eigen Boost::headers yaml-cpp Iconv::Iconv PkgConfig::uchardet
                      PkgConfig::libzip PkgConfig::expat PkgConfig::xxhash)

foreach(source IN LISTS fuzz_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(fuzz_${name} PRIVATE fuzzed_parsers)
endforeach()
