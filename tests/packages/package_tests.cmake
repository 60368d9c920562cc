# usage: add_package_test(NAME COMMAND...). The test finds the command and both packages in this checkout.
function(add_package_test name)
  add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${CMAKE_CURRENT_LIST_DIR})
  set(environment MRDT_COMMAND=$<TARGET_FILE:mrdt> PYTHONPATH=${PROJECT_SOURCE_DIR}/packages/python
                  PYTHONDONTWRITEBYTECODE=1)
  set_tests_properties(${name} PROPERTIES LABELS outside ENVIRONMENT "${environment}")
endfunction()

foreach(part immutable live usage values closure reproduction environment keeps_edits servers runners
                 continuous declarations program progress)
  add_package_test(JavaScript.${part} node js/${part}.test.mjs)
endforeach()
add_package_test(JavaScript.libraries node js/libraries.test.mjs)
add_package_test(Python.package python3 -m unittest discover --start-directory python)
foreach(language js python)
  add_package_test(Install.${language} ${CMAKE_CURRENT_LIST_DIR}/install_test.sh ${language} $<TARGET_FILE:mrdt>)
endforeach()

# These would each build the command again, which the release workflow lets them do.
set_target_properties(mrdt_standalone PROPERTIES EXCLUDE_FROM_ALL FALSE)
foreach(route built git)
  add_package_test(Install.${route} ${CMAKE_COMMAND} -E env MRDT_PREBUILT=$<TARGET_FILE:mrdt_standalone>
                   ${CMAKE_CURRENT_LIST_DIR}/routes_test.sh ${route})
endforeach()
add_package_test(Install.command ${CMAKE_CURRENT_LIST_DIR}/command_test.sh $<TARGET_FILE:mrdt_standalone>)
