// Margins in words.
#pragma once

#include "quasar/decide/margin.hpp"
#include "quasar/report/answer.hpp"

namespace quasar {

struct MarginQuestion {
  /// Gives the names.
  const System* system = nullptr;
  std::set<ModelPart> parts;
  /// The constant that varies, or empty for a perturbation.
  std::string constant;
  /// JSON gets the bracket as numbers, rounded outwards. Text gets it as exact decimals.
  bool json = false;
};

/// `reason` says why the search ended, if it did so early.
[[nodiscard]] Answer answer_for(const Margin& margin, const MarginQuestion& question,
                                const std::string& reason);

/// Says what a certificate of a margin proves.
void add_claim(const MarginClaim& claim, Answer& answer);

/// Such as "[0.0947, 0.0955]".
[[nodiscard]] std::string bracket_text(const Bracket& bracket);
/// The field that holds the bracket.
[[nodiscard]] std::pair<std::string, Answer::Value> bracket_detail(const Bracket& bracket, bool json);

/// A text that `parse_rational` reads back, with an exponent if the value is tiny.
[[nodiscard]] std::string exact_text(const Rational& value);
/// A reader may take a number of JSON as a double or as a decimal, so both must lie beyond the value.
/// `side` is an infinity.
[[nodiscard]] double rounded_towards(double side, const Rational& value);
/// Doubles around the bracket, such that the decimals that JSON shows for them lie around it too.
[[nodiscard]] std::vector<double> outward_doubles(const Bracket& bracket);

[[nodiscard]] std::string name_of(Verdict verdict);

}  // namespace quasar
