// How large a perturbation a verdict survives, and at which value of a constant it flips.
#pragma once

#include "quasar/certificate/margin_proof.hpp"
#include "quasar/decide/bisection.hpp"

namespace quasar {

struct MarginOptions {
  Rational tolerance{1, 100};
  std::set<ModelPart> parts{ModelPart::init, ModelPart::flow, ModelPart::inv, ModelPart::jump,
                            ModelPart::unsafe};
  Measure measure = Measure::relations;
  /// Called between rounds, with the bracket so far if there is one.
  std::function<void(const Bracket*, const Findings&)> on_round;
};

/// A constraint's part in moving the worst run. It comes from simulation and is not proved.
struct Share {
  /// In `constraints_of` the system as written.
  std::size_t place = 0;
  ModelConstraint constraint;
  double fraction = 0;
};

struct Margin {
  /// Of the model as written.
  Decision decision;
  std::optional<Bracket> bracket;
  /// False if a stop or a lack of things to try left the bracket wider than was asked.
  bool complete = false;
  /// Perturbing these alone by the high end was proved to flip the verdict. After a stop, they are those of
  /// an earlier high end, or none.
  std::vector<ModelConstraint> limits;
  /// The largest first. Empty if simulation gave none.
  std::vector<Share> shares;
  /// The system that was perturbed, to which the limits refer. Nothing that was written is folded away in it.
  System as_written;
};

/// Keeps the engines' memory until it is destroyed, so that an answer need not wait for that.
class MarginSearch {
 public:
  /// The model and the flag must outlive the search. One search answers one question.
  MarginSearch(const LoadedModel& model, MarginOptions options, const StopFlag& stop);

  /// The bracket holds the least size at which weakening makes a safe model unsafe, or strengthening makes
  /// an unsafe one safe. A bound on the time of each flow stays exact, like a range.
  /// `read_again` parses the model's text once more, since the loaded model has lost what was folded away.
  /// Throws std::domain_error if the measure cannot be applied to the model at any size, and `InputError` if
  /// the model as written is past a limit.
  [[nodiscard]] Margin by_perturbation(const std::function<LoadedModel()>& read_again);

  /// The bracket lies within [low, high], and has no high end if the verdicts at those two agree.
  /// Throws `InputError` if the family is undefined at one of them.
  [[nodiscard]] Margin over(const Bisection::Family& family, const Rational& low, const Rational& high);

 private:
  [[nodiscard]] std::function<void(const Findings&)> reporter() const;
  /// Perturbs only the constraints at these places. The verdict is unknown unless a short search finds it.
  [[nodiscard]] DecidedSystem ask_briefly(const std::vector<std::size_t>& places, const Rational& size,
                                          const DecidedSystem* guess);
  void find_limits(const DecidedSystem& high, Margin& margin);
  void explain(const Bracket& bracket, Margin& margin);

  const LoadedModel* model_;
  std::optional<PerturbedModel> perturbed_;
  /// The size at which the shares were estimated.
  Rational shares_size_;
  MarginOptions options_;
  const StopFlag* stop_;
  std::list<Probe> probes_;
  std::optional<Bisection> bisection_;
};

}  // namespace quasar
