// The engine of docs/engines.md, whose C++ blocks must be the marked parts of this file.
#include <gtest/gtest.h>

#include <fstream>

#include "quasar/certificate/certificate_file.hpp"
#include "quasar/decide/decider.hpp"
#include "quasar/logic/contractor.hpp"
#include "quasar/model/state_space.hpp"
#include "support/models.hpp"

namespace quasar {
namespace {

// Shown from here.
/// Proves safety if the ranges and the invariants leave no unsafe state in any mode.
class EmptinessEngine final : public Engine {
 public:
  explicit EmptinessEngine(const System& system) : system_(&system) {}

  Progress advance(Budget& budget) override {
    for (; mode_ < system_->modes.size(); ++mode_) {
      if (budget.exhausted()) return Searching{};
      budget.spend(20);  // About the microseconds that a mode takes.
      Contractor<Interval> unsafe(system_->modes[mode_].unsafe && mode_domain(*system_, mode_));
      Box states = range_box(system_->variables);
      if (unsafe.contract(states)) return Exhausted{};
    }
    return SafetyArgument{};  // With no invariant and no enclosure, it claims that no state is unsafe.
  }

 private:
  const System* system_;
  std::size_t mode_ = 0;
};

std::unique_ptr<Engine> start_emptiness(const Question& question) {
  return std::make_unique<EmptinessEngine>(question.system);
}
// Shown to here.

Decision decided(const System& system, const EngineNames& names) {
  // Shown from here.
  std::vector<EngineEntry> table(engine_table().begin(), engine_table().end());
  table.push_back({"emptiness", EngineEntry::Aim::safety, start_emptiness});

  DecideOptions options;
  options.table = table;
  options.engines = names;  // {"emptiness"} runs it alone, and {} beside all others.
  const StopFlag stop;
  return Decider(system, options, stop).run();
  // Shown to here.
}

/// With so many modes, the engine needs several rounds.
System tank(const std::string& limit) {
  std::string text = "var x in [0, 10]; flow der(x) = 1; init m0: x = 0; unsafe x >= " + limit + ";";
  for (int k = 0; k < 40; ++k) text += "mode m" + std::to_string(k) + " { inv x^2 <= 64; }";
  for (int k = 1; k < 40; ++k) text += "jump m" + std::to_string(k - 1) + " -> m" + std::to_string(k) + ";";
  return test::model_from(text);
}

TEST(ExampleEngine, GivesAProofThatChecks) {
  const System system = tank("9");
  const Decision decision = decided(system, {"emptiness"});
  ASSERT_EQ(decision.verdict, Verdict::safe);
  EXPECT_EQ(decision.engine, "emptiness");
  const std::string text = certificate_text({{}, decision.proof.value()}, system);
  EXPECT_EQ(check_certificate({system}, text, "proof", StopFlag()).flaw.value_or(""), "");
}

TEST(ExampleEngine, LeavesAnUnsafeModelToTheOthers) {
  EXPECT_EQ(decided(tank("7"), {"emptiness"}).verdict, Verdict::unknown);
  EXPECT_EQ(decided(tank("7"), {}).verdict, Verdict::unsafe);
}

/// The lines between each pair of marks, less the indentation of the first mark.
std::vector<std::string> blocks_in(const std::string& path, const std::string& first,
                                   const std::string& last) {
  std::ifstream file(QUASAR_SOURCE_DIR "/" + path);
  std::vector<std::string> blocks;
  for (std::string line; std::getline(file, line);) {
    if (!line.ends_with(first)) continue;
    const std::size_t indentation = line.size() - first.size();
    std::string& block = blocks.emplace_back();
    while (std::getline(file, line) && !line.ends_with(last)) block += line.erase(0, indentation) + "\n";
  }
  return blocks;
}

TEST(ExampleEngine, IsWhatTheManualShows) {
  const std::vector<std::string> shown = blocks_in("docs/engines.md", "```cpp", "```");
  EXPECT_EQ(shown.size(), 2U);
  EXPECT_EQ(shown,
            blocks_in("tests/engines/example_engine_test.cpp", "// Shown from here.", "// Shown to here."));
}

}  // namespace
}  // namespace quasar
