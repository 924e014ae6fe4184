# Uses ccache where it is installed and works, unless a launcher is given; -DCMAKE_CXX_COMPILER_LAUNCHER= gives none.
find_program(quasar_ccache ccache NO_CACHE)
if(DEFINED CMAKE_CXX_COMPILER_LAUNCHER OR NOT quasar_ccache)
  return()
endif()

# Without these settings ccache passes on every file that uses a precompiled header.
set(quasar_launcher env CCACHE_DEPEND=1 CCACHE_SLOPPINESS=pch_defines,time_macros ${quasar_ccache})
set(quasar_probe ${PROJECT_BINARY_DIR}/ccache_probe.cpp)
file(CONFIGURE OUTPUT ${quasar_probe} CONTENT "")
execute_process(COMMAND ${quasar_launcher} ${CMAKE_CXX_COMPILER} -c ${quasar_probe} -o ${quasar_probe}.o
  RESULT_VARIABLE quasar_probe_status OUTPUT_QUIET ERROR_QUIET)
# Clang stamps the time into a precompiled header, so a cached one may be refused.
if(quasar_probe_status EQUAL 0 AND CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  set(CMAKE_CXX_COMPILER_LAUNCHER ${quasar_launcher})
endif()
