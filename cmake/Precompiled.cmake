# Reading these headers takes seconds, so it is done once for each set of flags. GCC accepts the result under another
# level of optimisation, but then mixes the two levels.
set(quasar_precompiled_source ${PROJECT_BINARY_DIR}/precompiled.cpp)
file(CONFIGURE OUTPUT ${quasar_precompiled_source} CONTENT "")

# Further arguments go to quasar_compile_options.
function(quasar_precompile target)
  add_library(${target} OBJECT ${quasar_precompiled_source})
  quasar_compile_options(${target} ${ARGN})
  target_link_libraries(${target} PRIVATE Boost::headers PkgConfig::QUASAR_GMPXX)
  target_precompile_headers(${target} PRIVATE
    <algorithm> <array> <atomic> <cmath> <deque> <functional> <map> <memory> <mutex> <numeric> <optional> <random>
    <set> <span> <stdexcept> <string> <unordered_map> <unordered_set> <variant> <vector>
    <gmpxx.h> <boost/numeric/interval/arith.hpp> <boost/numeric/interval/arith2.hpp>)
endfunction()

quasar_precompile(quasar_precompiled)
if(quasar_batched)
  quasar_precompile(quasar_precompiled_cold COLD)
  target_precompile_headers(quasar_precompiled_cold PRIVATE <chrono> <condition_variable> <ranges> <thread>)
endif()
