# Writes OUTPUT, with the definitions that src/run/built_in.hpp declares, from the sources in the folder SOURCE.
cmake_minimum_required(VERSION 3.20)

function(digest_of result)
  list(SORT ARGN)
  set(digests "")
  foreach(file IN LISTS ARGN)
    file(SHA256 ${SOURCE}/${file} digest)
    string(APPEND digests ${digest})
  endforeach()
  string(SHA256 digest "${digests}")
  string(SUBSTRING ${digest} 0 12 digest)
  set(${result} ${digest} PARENT_SCOPE)
endfunction()

# The files of a folder, the folders whose code they use, and the libraries that compute for them.
function(read_folder folder)
  if(folder MATCHES "^models/")
    file(GLOB_RECURSE files RELATIVE ${SOURCE} ${SOURCE}/${folder}/*pp)
  else()
    file(GLOB files RELATIVE ${SOURCE} ${SOURCE}/${folder}/*pp)
  endif()
  # It only lists the models, and would make each depend on all.
  list(REMOVE_ITEM files models/catalogue.cpp)
  set(uses "")
  set(libraries "")
  foreach(file IN LISTS files)
    file(STRINGS ${SOURCE}/${file} lines REGEX "^ *# *include")
    foreach(line IN LISTS lines)
      if(line MATCHES "[<\"](unsupported/)?(boost|Eigen|Clp|Cbc|Cgl)")
        list(APPEND libraries ${CMAKE_MATCH_2})
      elseif(line MATCHES "[<\"](([^\">]+)/([^/\">]+)\\.[a-z]+)[\">]")
        set(used ${CMAKE_MATCH_2})
        set(stem ${CMAKE_MATCH_3})
        if(EXISTS ${SOURCE}/${CMAKE_MATCH_1} AND NOT CMAKE_MATCH_1 MATCHES "\\.\\./")
          # A header may be the front of a folder, as numerics/linear_program.hpp is.
          file(GLOB behind RELATIVE ${SOURCE} ${SOURCE}/${used}/*/${stem}.cpp)
          list(TRANSFORM behind REPLACE "/[^/]*$" "")
          list(APPEND uses ${used} ${behind})
        elseif(line MATCHES "\"")
          message(FATAL_ERROR "${file} has ${line}. Give the path from src/, so that a change to that file "
                              "recomputes the results that rest on it.")
        endif()
      endif()
    endforeach()
  endforeach()
  list(REMOVE_DUPLICATES uses)
  set(files_of_${folder} "${files}" PARENT_SCOPE)
  set(uses_of_${folder} "${uses}" PARENT_SCOPE)
  set(libraries_of_${folder} "${libraries}" PARENT_SCOPE)
endfunction()

# How a point is keyed, and how its results are encoded and decoded.
set(encoding plan/projection.cpp plan/projection.hpp sweep/evaluator.cpp results/evaluation.hpp results/row.cpp)

set(models "")
file(GLOB entries RELATIVE ${SOURCE}/models ${SOURCE}/models/*)
foreach(model IN LISTS entries)
  if(NOT IS_DIRECTORY ${SOURCE}/models/${model})
    continue()
  endif()
  set(waiting models/${model})
  set(seen "")
  set(shared ${encoding})
  set(libraries "")
  while(waiting)
    list(POP_FRONT waiting folder)
    list(APPEND seen ${folder})
    if(NOT DEFINED files_of_${folder})
      read_folder(${folder})
    endif()
    list(APPEND shared ${files_of_${folder}})
    list(APPEND libraries ${libraries_of_${folder}})
    list(APPEND waiting ${uses_of_${folder}})
    list(REMOVE_ITEM waiting ${seen})
  endwhile()
  list(FILTER shared EXCLUDE REGEX "^models/${model}/")
  digest_of(own ${files_of_models/${model}})
  digest_of(shared ${shared})
  list(REMOVE_DUPLICATES libraries)
  list(JOIN libraries " " libraries)
  string(APPEND models "        {\"${model}\", \"${own}\", \"${shared}\", \"${libraries}\"},\n")
endforeach()

set(computing "")
foreach(layer IN ITEMS core numerics calendar tabular system formats scenario clearing models plan sweep)
  file(GLOB_RECURSE files RELATIVE ${SOURCE} ${SOURCE}/${layer}/*pp)
  list(APPEND computing ${files})
endforeach()
# Workers read their job with load_job.cpp.
digest_of(program ${computing} ${encoding} run/load_job.cpp)

file(READ ${BATCH_SCRIPT} script)
file(WRITE ${OUTPUT} "#include \"run/built_in.hpp\"

const meritsweep::Sources& meritsweep::built_sources() {
    static const Sources sources{\"${VERSION}\", \"${program}\", {
${models}    }};
    return sources;
}

const char* const meritsweep::requeue_script = R\"script(${script})script\";
")
