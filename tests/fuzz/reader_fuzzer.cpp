// A libFuzzer harness for the reader that QUASAR_FUZZED_FILE's extension picks. Any input must either
// give an `InputError`, or a model whose `.ha` text loads again.
#include <cstdint>
#include <cstdlib>

#include "quasar/formats/ha/writer.hpp"
#include "quasar/formats/load.hpp"

#ifndef QUASAR_FUZZED_FILE
#define QUASAR_FUZZED_FILE "input.ha"
#endif

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  quasar::System system;
  try {
    system = quasar::parse_model({reinterpret_cast<const char*>(data), size}, QUASAR_FUZZED_FILE).system;
  } catch (const quasar::InputError&) {
    return 0;
  }
  const quasar::System again = quasar::parse_model(quasar::to_ha(system), "written.ha").system;
  if (again.modes.size() != system.modes.size() || again.jumps.size() != system.jumps.size()) std::abort();
  return 0;
}
