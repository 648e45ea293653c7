# Building in a conda environment, so that the program then runs without activating it.
set(MERITSWEEP_ENVIRONMENT "" CACHE PATH "The conda environment that holds the libraries, gnuplot and the time zones")

if(MERITSWEEP_ENVIRONMENT)
  list(PREPEND CMAKE_PREFIX_PATH ${MERITSWEEP_ENVIRONMENT})
  # conda-forge's coinutils.pc uses a variable that it does not define.
  set(PKG_CONFIG_ARGN --define-variable=PREFIX=${MERITSWEEP_ENVIRONMENT})
  # An RPATH, unlike a RUNPATH, comes before the LD_LIBRARY_PATH of a loaded module with an older libstdc++.
  string(APPEND CMAKE_EXE_LINKER_FLAGS " -Wl,--disable-new-dtags,-rpath,${MERITSWEEP_ENVIRONMENT}/lib")
  # A site's MPI may need a newer C library than the one that the environment links against.
  string(APPEND CMAKE_EXE_LINKER_FLAGS " -Wl,--allow-shlib-undefined")
endif()

# Defines ENVIRONMENT_FOLDER, empty without an environment, for the layers that look there at run time.
function(tell_of_environment)
  foreach(target IN LISTS ARGN)
    target_compile_definitions(${target} PRIVATE "ENVIRONMENT_FOLDER=\"${MERITSWEEP_ENVIRONMENT}\"")
  endforeach()
endfunction()
