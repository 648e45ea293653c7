include(GNUInstallDirs)

# Libraries outside the system's folders, such as a cluster's MPI, are found again after installation.
set_target_properties(meritsweep PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS meritsweep)

set(shared_folder ${CMAKE_INSTALL_DATADIR}/meritsweep)
install(DIRECTORY configs jobs slurm DESTINATION ${shared_folder} PATTERN results EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR})

# The program writes these from its own declarations.
add_custom_target(installable ALL)
function(install_generated form name destination)
  set(file ${PROJECT_BINARY_DIR}/${name})
  add_custom_command(OUTPUT ${file} COMMAND meritsweep describe --as ${form} > ${file} DEPENDS meritsweep)
  add_custom_target(generated_${form} DEPENDS ${file})
  add_dependencies(installable generated_${form})
  install(FILES ${file} DESTINATION ${destination} ${ARGN})
endfunction()
install_generated(man meritsweep.1 ${CMAKE_INSTALL_MANDIR}/man1)
install_generated(completion meritsweep.bash ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME meritsweep)
install_generated(job-schema job.schema.json ${shared_folder}/schema)
install_generated(system-schema system.schema.json ${shared_folder}/schema)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The meritsweep maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Runs pricing and reliability models of electricity markets over a grid of
assumptions, on a laptop or a Slurm cluster, and writes tables, figures and a report.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, gnuplot-nox | gnuplot-qt | gnuplot-x11, fonts-dejavu-core, tzdata")
include(CPack)
