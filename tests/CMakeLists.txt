find_package(GTest REQUIRED)
include(GoogleTest)

get_property(layers GLOBAL PROPERTY QUASAR_LAYERS)

if(quasar_batched OR CMAKE_CXX_COMPILER_ID STREQUAL "Clang")
  quasar_precompile(tests_precompiled)
  target_compile_options(tests_precompiled PRIVATE -O0)
  target_link_libraries(tests_precompiled PRIVATE nlohmann_json::nlohmann_json GTest::gtest_main)
  target_precompile_headers(tests_precompiled PRIVATE <filesystem> <fstream> <gtest/gtest.h>)
endif()

# One test program for each folder, so that a change relinks little.
file(GLOB sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS */*_test.cpp)
list(TRANSFORM sources REPLACE "/.*" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)

foreach(folder IN LISTS folders)
  file(GLOB files CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${folder}_tests ${files})
  quasar_compile_options(${folder}_tests)
  # The code under test is in the optimised libraries; the tests themselves only need to compile quickly.
  target_compile_options(${folder}_tests PRIVATE -O0)
  quasar_batch(${folder}_tests)
  if(TARGET tests_precompiled)
    target_precompile_headers(${folder}_tests REUSE_FROM tests_precompiled)
  endif()
  target_include_directories(${folder}_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_compile_definitions(${folder}_tests PRIVATE
    QUASAR_SOURCE_DIR="${PROJECT_SOURCE_DIR}" QUASAR_BINARY_DIR="${PROJECT_BINARY_DIR}")
  target_link_libraries(${folder}_tests PRIVATE ${layers} nlohmann_json::nlohmann_json GTest::gtest_main)
  gtest_discover_tests(${folder}_tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)
endforeach()
add_dependencies(delta_tests quasar)
add_dependencies(cli_tests quasar)

add_subdirectory(package)
add_subdirectory(page)

find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter)
add_test(NAME GeneratedModels.GetNoWrongAnswer
  COMMAND Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/experiments/known_answers/hunt.py $<TARGET_FILE:quasar>
          --count 12 --timeout 0.5 --brief 0.05 --jobs 1)
add_test(NAME GeneratedScripts.AgreeWithZ3AndCvc5
  COMMAND Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/experiments/differential/compare_solvers.py
          $<TARGET_FILE:quasar> --count 12)

add_test(NAME GeneratedLoops.GetNoWrongAnswer
  COMMAND Python3::Interpreter -B ${PROJECT_SOURCE_DIR}/experiments/known_answers/hunt.py $<TARGET_FILE:quasar>
          --loops --count 16 --timeout 0.5 --brief 0.05 --jobs 1)

function(quasar_python_test name file)
  add_test(NAME ${name} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_SOURCE_DIR}/${file} -v)
  set_tests_properties(${name} PROPERTIES ENVIRONMENT QUASAR=$<TARGET_FILE:quasar> TIMEOUT 600)
endfunction()
quasar_python_test(Manual.ShowsWhatTheProgramDoes manual/manual_test.py)
quasar_python_test(Experiments.PlansJobsAndTables experiments/workflow_test.py)
quasar_python_test(Layout.NoTwoTypesShareAName layout/type_names_test.py)

if(QUASAR_FUZZERS)
  add_subdirectory(fuzz)
endif()
