// Both ends of a margin are verified again, on a text into which the test itself writes the perturbation.
#include <gtest/gtest.h>

#include "quasar/decide/margin.hpp"
#include "quasar/numeric/random.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar::test {
namespace {

const StopFlag never;

/// Writes the same model for a seed each time, with the relations of some parts moved by a signed size.
class ModelWriter {
 public:
  ModelWriter(std::uint64_t seed, std::set<ModelPart> moved, Rational size)
      : random_(seed), moved_(std::move(moved)), size_(std::move(size)) {}

  std::string text() {
    std::string text = "const k = 0; var x in [-8, 8], t in [0, 1];\n";
    part_ = ModelPart::init;
    text += "init a: " + within("x", 0, 1);
    text += " and " + at_most("t", "0.125") + ";\n";
    for (const std::string name : {"a", "b"}) {
      text += "mode " + name + " { " + flow();
      part_ = ModelPart::inv;
      text += " inv " + with_constant_relation(at_most("x", number(4, 7))) + "; }\n";
    }
    part_ = ModelPart::jump;
    text += "jump a -> b when " + with_constant_relation(at_most(number(0, 3), "x")) + ";\n";
    part_ = ModelPart::unsafe;
    return text + "unsafe b: " + with_constant_relation(at_most(number(1, 5), "x")) + ";\n";
  }

 private:
  /// In sevenths and a bit, so that the model is robust and no probe is likely to hit its margin.
  std::string number(int low, int high) {
    const auto sevenths =
        static_cast<int>(random_.below(7 * static_cast<std::size_t>(std::int64_t{high} - low)));
    return "(" + std::to_string((7 * low) + sevenths) + "/7 + 1/" + std::to_string(31 + random_.below(40)) +
           ")";
  }

  [[nodiscard]] std::string slack() const {
    return moved_.contains(part_) ? " + (" + to_string(size_) + ")" : "";
  }
  [[nodiscard]] std::string at_most(const std::string& a, const std::string& b) const {
    return a + " <= " + b + slack();
  }
  [[nodiscard]] std::string within(const std::string& term, int low, int high) const {
    return at_most(std::to_string(low), term) + " and " + at_most(term, std::to_string(high));
  }

  std::string rate(const std::string& name, const std::string& low, const std::string& high) {
    return "der(" + name + ") >= -(-" + low + slack() + ") and der(" + name + ") <= " + high + slack();
  }

  /// Adds a relation that folding decides, and with it perhaps the whole formula.
  std::string with_constant_relation(const std::string& formula) {
    const std::string zero = random_.chance(0.5) ? "k * x" : "x - x";
    const std::string bound = number(0, 1);
    const std::string holds = at_most(zero, bound);
    const std::string fails = at_most(bound, zero);
    switch (random_.below(5)) {
      case 0: return formula + " and " + holds;
      case 1: return "(" + formula + " or " + fails + ")";
      case 2: return part_ == ModelPart::inv ? formula : formula + " and " + fails;
      case 3: return "(" + formula + " or " + holds + ")";
      default: return formula;
    }
  }

  std::string flow() {
    part_ = ModelPart::flow;
    std::string text = "flow " + rate("t", "1", "3") + "; flow " + rate("x", "(-1)", "4") + ";";
    const std::string slow = rate("x", "(-1)", number(0, 2));
    const std::string border = number(0, 2);
    // Unperturbed, one of the two statements always binds.
    if (random_.chance(0.5)) {
      return text + " flow " + at_most(border, "x") + " or " + slow + "; flow x < " + border + slack() +
             " or " + slow + ";";
    }
    return text + " flow " + slow + " or " + at_most(number(0, 1), "k") + ";";
  }

  LightRandom random_;
  std::set<ModelPart> moved_;
  Rational size_;
  ModelPart part_ = ModelPart::init;
};

Verdict verdict_of(const std::string& text) {
  constexpr std::int64_t ample_work = 5'000'000;
  const UpwardRounding rounding;
  return Probe(0, parse_model(text, "moved.ha").system, never).run_until(ample_work);
}

TEST(GeneratedMargins, BothEndsHoldOnAModelThatIsPerturbedAsText) {
  constexpr std::uint64_t models = 24;
  std::map<Verdict, int> confirmed;
  for (std::uint64_t seed = 0; seed < models; ++seed) {
    MarginOptions options;
    options.tolerance = Rational(1, 2);
    if (seed % 6 < model_part_names.size()) options.parts = {static_cast<ModelPart>(seed % 6)};
    // A few probes are enough, and one that sits on the flip must not hold up the test.
    StopFlag stop;
    options.on_round = [&stop, rounds = 0](const Bracket* /*bracket*/, const Findings& /*findings*/) mutable {
      if (++rounds > 40) stop.raise();
    };
    const std::string text = ModelWriter(seed, {}, 0).text();
    SCOPED_TRACE(text);
    const auto read = [&text] { return parse_model(text, "generated.ha"); };
    const Margin margin = MarginSearch(read(), options, stop).by_perturbation(read);
    if (!margin.bracket) continue;
    const int sign = margin.decision.verdict == Verdict::safe ? 1 : -1;
    std::vector ends{&margin.bracket->low};
    if (margin.bracket->high) ends.push_back(&*margin.bracket->high);
    for (const DecidedSystem* end : ends) {
      const Verdict verdict = verdict_of(ModelWriter(seed, options.parts, sign * end->value).text());
      if (verdict == Verdict::unknown) continue;
      EXPECT_EQ(verdict, end->decision.verdict) << "seed " << seed << ", size " << to_string(end->value);
      if (end->value > 0) ++confirmed[verdict];
    }
  }
  EXPECT_GE(confirmed[Verdict::safe], models / 3);
  EXPECT_GE(confirmed[Verdict::unsafe], models / 3);
}

}  // namespace
}  // namespace quasar::test
