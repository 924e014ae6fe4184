// A libFuzzer harness for the SMT-LIB reader. Any input must be read to its end, or give an `InputError`.
#include <cstdint>

#include "quasar/formats/smt2/reader.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    quasar::smt2::Reader reader(
        quasar::SourceText({reinterpret_cast<const char*>(data), size}, "input.smt2"));
    while (reader.next()) {
    }
  } catch (const quasar::InputError&) {
    return 0;
  }
  return 0;
}
