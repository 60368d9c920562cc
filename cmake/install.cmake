# What `cmake --install` and CPack deliver.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/mrdt)

# Each part has a file of its own, which mrdt-config.cmake reads only if the packages of that part are there.
function(mrdt_install_part part)
  list(TRANSFORM ARGN PREPEND mrdt_ OUTPUT_VARIABLE targets)
  install(TARGETS ${targets} EXPORT mrdt-${part} INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT mrdt-${part} NAMESPACE mrdt:: DESTINATION ${package_folder})
endfunction()

mrdt_install_part(core core)
mrdt_install_part(checker oracle system history generate binding run report search exhaustive closure random shrink properties encoding fuzz replayer adapter pages)
foreach(leaf cli gtest rapidcheck)
  if(TARGET mrdt_${leaf})
    mrdt_install_part(${leaf} ${leaf})
  endif()
endforeach()
if(TARGET mrdt)
  install(TARGETS mrdt)
endif()

file(GLOB layers properties/*/include properties/search/*/include)
list(TRANSFORM layers APPEND /)
install(DIRECTORY mrdt/include/ oracle/include/ ${PROJECT_BINARY_DIR}/oracle/include/ ${layers} fuzz/include/ cli/include/
        TYPE INCLUDE)
install(FILES README.md TYPE DOC)
install(DIRECTORY docs TYPE DOC)
write_basic_package_version_file(mrdt-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/mrdt-config.cmake ${PROJECT_BINARY_DIR}/mrdt-config-version.cmake fuzz/add_fuzzer.cmake
        DESTINATION ${package_folder})

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Conformance and fuzzing suite for mergeable replicated data types")
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The mrdt command, and the C++ libraries that check a type of your own.")
  # For the maintainer: add an address, which Debian's policy asks for.
  set(CPACK_DEBIAN_PACKAGE_MAINTAINER "The mrdt project")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libboost-dev (>= 1.75) | libboost1.81-dev, libgtest-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "librapidcheck-dev, clang")
  include(CPack)
endif()
