find_package(Catch2 REQUIRED)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_include_directories(Catch2::Catch2 INTERFACE ${CMAKE_CURRENT_SOURCE_DIR}/support/catch3)
elseif(Catch2_VERSION VERSION_LESS 2.13)
  message(FATAL_ERROR "The tests need Catch2 2.13 or newer, not ${Catch2_VERSION}.")
endif()

add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC Catch2::Catch2)
target_compile_options(test_main PRIVATE -O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
list(FILTER support_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(test_support STATIC ${support_sources})
compile_by_folder(test_support ${support_sources})
target_include_directories(test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_options(test_support PUBLIC -O1)
target_link_libraries(test_support PUBLIC meritsweep_run Catch2::Catch2 Eigen3::Eigen PkgConfig::cbc)
set_source_files_properties(support/paths.cpp PROPERTIES COMPILE_DEFINITIONS
  "SOURCE_FOLDER=\"${PROJECT_SOURCE_DIR}\";BUILD_FOLDER=\"${PROJECT_BINARY_DIR}\"")

# Each folder with *_test.cpp files is one program: models/pool/ gives test_models_pool.
file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.cpp)
list(TRANSFORM test_sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE test_folders)
list(REMOVE_DUPLICATES test_folders)
foreach(folder IN LISTS test_folders)
  string(REPLACE "/" "_" name test_${folder})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name} ${sources})
  compile_by_folder(${name} ${sources})
  target_link_libraries(${name} PRIVATE test_main test_support)
  add_test(NAME ${folder} COMMAND ${name})
endforeach()

# The whole program with one artificial model in place of the real ones, to test and time the sweep itself.
add_executable(meritsweep_probe probe/probe_model.cpp ${PROJECT_SOURCE_DIR}/src/cli/main.cpp)
target_link_libraries(meritsweep_probe PRIVATE meritsweep_cli)

# Tests of whole installations are scripts. Exit code 77 is a skip.
foreach(script IN ITEMS slurm hosts install manual)
  add_test(NAME scripts/${script}
           COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/scripts/${script}.sh ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(scripts/${script} PROPERTIES SKIP_RETURN_CODE 77 COST 100)
endforeach()

# Each bench/NAME.cpp is the program bench_NAME, built on request.
file(GLOB bench_sources CONFIGURE_DEPENDS bench/*.cpp)
add_custom_target(benchmarks)
foreach(source IN LISTS bench_sources)
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(bench_${name} PRIVATE test_support)
  add_dependencies(benchmarks bench_${name})
endforeach()

include(fuzz/targets.cmake)
