// A libFuzzer harness for the certificate reader and the checker. Each stored certificate has a twin model
// that differs in truth, and no input may prove the stored claim, or its like, about one of those twins.
#include <condition_variable>
#include <cstdint>
#include <cstdlib>
#include <mutex>
#include <nlohmann/json.hpp>
#include <thread>

#include "quasar/certificate/certificate_file.hpp"

namespace {

/// Relative to the top of the checkout, where the fuzzer must be started.
constexpr const char* stored_folder = "tests/certificate/version";

struct Twin {
  quasar::LoadedModel model;
  bool is_safe;
};

Twin twin_of(int version, const std::string& name, bool is_safe) {
  const std::string path = stored_folder + std::to_string(version) + "/" + name + ".ha";
  return {quasar::load_model(path, {.constants = {{"twist", "1"}}}), is_safe};
}

/// A forged certificate may ask for minutes of work, which would leave the fuzzer none.
class Impatience {
 public:
  [[nodiscard]] const quasar::StopFlag& flag() const { return flag_; }

 private:
  quasar::StopFlag flag_;
  std::jthread timer_{[this](const std::stop_token& done) {
    std::mutex mutex;
    std::unique_lock lock(mutex);
    std::condition_variable_any().wait_for(lock, done, std::chrono::milliseconds(50), [] { return false; });
    flag_.raise();
  }};
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const std::vector<Twin> twins{
      twin_of(1, "boxes", false),     twin_of(1, "taylor", false),    twin_of(1, "quadratic", false),
      twin_of(1, "precise", false),   twin_of(1, "invariant", false), twin_of(1, "parts", false),
      twin_of(1, "straight", true),   twin_of(1, "enclosed", true),   twin_of(1, "bounded", true),
      twin_of(2, "supports", false),  twin_of(2, "anchor", false),    twin_of(2, "warm_up", false),
      twin_of(2, "pieces", false),    twin_of(2, "arrival", false),   twin_of(2, "paced", false),
      twin_of(2, "cut_anchor", false)};
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  if (!nlohmann::json::accept(text)) return -1;
  const Impatience impatience;
  for (const Twin& twin : twins) {
    try {
      const quasar::CheckResult result = check_certificate(twin.model, text, "proof", impatience.flag());
      if (!result.flaw && (result.claim == "safe") != twin.is_safe) std::abort();
    } catch (const quasar::InputError&) {
      continue;
    }
  }
  return 0;
}
