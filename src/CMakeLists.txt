# A layer sees its own headers and those of the layers it USES, and no others: each has an include
# folder that holds only a link to itself, so an include across the layers does not compile.
function(add_layer name)
  cmake_parse_arguments(PARSE_ARGV 1 LAYER "" "" "USES;LIBRARIES")
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/cli/main\\.cpp$")
  add_library(meritsweep_${name} STATIC ${sources})
  compile_by_folder(meritsweep_${name} ${sources})

  set(headers ${PROJECT_BINARY_DIR}/include/${name}/src)
  file(MAKE_DIRECTORY ${headers})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${name} ${headers}/${name} SYMBOLIC)
  target_include_directories(meritsweep_${name} PUBLIC ${headers})

  list(TRANSFORM LAYER_USES PREPEND meritsweep_)
  target_link_libraries(meritsweep_${name} PUBLIC ${LAYER_USES} fmt::fmt PRIVATE ${LAYER_LIBRARIES})
  target_compile_options(meritsweep_${name} PRIVATE ${MERITSWEEP_WARNINGS})
endfunction()

add_layer(core LIBRARIES PkgConfig::xxhash)
add_layer(numerics USES core LIBRARIES Eigen3::Eigen Boost::headers PkgConfig::highway PkgConfig::cbc)
add_layer(calendar USES core)
add_layer(tabular USES calendar
          LIBRARIES yaml-cpp Iconv::Iconv PkgConfig::uchardet PkgConfig::libzip PkgConfig::expat
                    nlohmann_json::nlohmann_json)
add_layer(system USES calendar numerics)
add_layer(formats USES system tabular)
add_layer(scenario USES system)
add_layer(clearing USES scenario)
add_layer(models USES clearing)
# On its own, so that a test program can link another list of models in its place.
set_source_files_properties(models/catalogue.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# These four know no electricity, and only sweep links MPI.
add_layer(plan USES numerics tabular)
add_layer(results USES plan LIBRARIES SQLite::SQLite3 nlohmann_json::nlohmann_json Threads::Threads)
add_layer(sweep USES results LIBRARIES MPI::MPI_CXX Threads::Threads)
add_layer(analysis USES results)
add_layer(report USES analysis)
add_layer(run USES formats models report sweep LIBRARIES Boost::headers PkgConfig::cbc)
add_layer(cli USES run LIBRARIES CLI11::CLI11 nlohmann_json::nlohmann_json)

# Stored results are keyed by digests of the sources that compute them.
file(GLOB_RECURSE digested_sources CONFIGURE_DEPENDS *.cpp *.hpp)
list(FILTER digested_sources EXCLUDE REGEX "/src/(analysis|report|cli)/[^/]*(/[^/]*)?$")
target_compile_definitions(meritsweep_run PRIVATE "EIGEN_RELEASE=\"${Eigen3_VERSION}\"")
set(version_source ${CMAKE_CURRENT_BINARY_DIR}/version.cpp)
set(batch_script ${PROJECT_SOURCE_DIR}/slurm/requeue.sbatch)
add_custom_command(
  OUTPUT ${version_source}
  COMMAND ${CMAKE_COMMAND} -DVERSION=${PROJECT_VERSION} -DSOURCE=${CMAKE_CURRENT_SOURCE_DIR}
          -DBATCH_SCRIPT=${batch_script} -DOUTPUT=${version_source}
          -P ${PROJECT_SOURCE_DIR}/cmake/built_in.cmake
  DEPENDS ${digested_sources} ${batch_script} ${PROJECT_SOURCE_DIR}/cmake/built_in.cmake
  VERBATIM)
target_sources(meritsweep_run PRIVATE ${version_source})
get_filename_component(mpi_programs "${MPIEXEC_EXECUTABLE}" DIRECTORY)
set_source_files_properties(cli/launch.cpp PROPERTIES COMPILE_DEFINITIONS "MPI_PROGRAMS=\"${mpi_programs}\"")

add_executable(meritsweep cli/main.cpp)
target_link_libraries(meritsweep PRIVATE meritsweep_cli)
target_compile_options(meritsweep PRIVATE ${MERITSWEEP_WARNINGS})
set_target_properties(meritsweep PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
