#include "quasar/decide/margin.hpp"

#include <deque>

#include "quasar/formats/reading.hpp"
#include "quasar/logic/as_written.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar {
namespace {

/// For questions that only add to an answer, and may therefore stay open.
constexpr std::int64_t side_question_work = 32'000;
constexpr std::size_t max_side_questions = 48;

using Group = std::vector<std::size_t>;

Group without(const Group& all, const Group& some) {
  Group rest;
  std::ranges::set_difference(all, some, std::back_inserter(rest));
  return rest;
}

Group places_of(const std::set<ModelPart>& parts, const std::vector<ModelConstraint>& constraints) {
  Group places;
  for (std::size_t k = 0; k < constraints.size(); ++k) {
    if (parts.contains(constraints[k].part)) places.push_back(k);
  }
  return places;
}

/// The cases of a flow multiply, so they are kept only where the perturbation can revive them.
Kept needed_for(const std::set<ModelPart>& parts, bool strengthens) {
  if (!parts.contains(ModelPart::flow)) return Kept::relations_outside_flows;
  return strengthens ? Kept::relations : Kept::relations_and_cases;
}

LoadedModel read_keeping(Kept kept, const std::function<LoadedModel()>& read) {
  const NearestRounding rounding;
  const AsWritten as_written(kept);
  try {
    return read();
  } catch (const InputError& error) {
    throw InputError(std::string(error.what()) +
                     "\n  note: a margin also counts the cases that only a perturbed flow allows; leave "
                     "'flow' out of the parts to perturb");
  }
}

System at_end(const Bisection::Family& family, const Rational& value) {
  try {
    return family(value);
  } catch (const InputError& error) {
    throw InputError(std::string(error.what()) + "\n  note: this is with the value " + to_string(value) +
                     ", an end of the range; the model must be defined at both ends");
  }
}

}  // namespace

MarginSearch::MarginSearch(const LoadedModel& model, MarginOptions options, const StopFlag& stop)
    : model_(&model), options_(std::move(options)), stop_(&stop) {}

System MarginSearch::system_at(const Perturbation& perturbation, const Rational& size) const {
  LoadedModel changed = as_written_;
  changed.system = perturbed(as_written_.system, perturbation, size);
  return system_under(changed, {});
}

std::function<void(const Findings&)> MarginSearch::reporter() const {
  return [this](const Findings& findings) {
    if (options_.on_round) options_.on_round(bisection_ ? &bisection_->bracket() : nullptr, findings);
  };
}

std::optional<DecidedSystem> MarginSearch::flip_at(const Perturbation& perturbation, const Rational& size,
                                                   Verdict unperturbed, const DecidedSystem* guess) {
  Probe probe(size, system_at(perturbation, size), *stop_);
  if (guess != nullptr) probe.adopt(*guess);
  const Verdict verdict = probe.run_until(side_question_work, reporter());
  return verdict == unperturbed || verdict == Verdict::unknown ? std::nullopt : std::optional(probe.take());
}

/// Leaves a group of constraints exact if the verdict provably still flips, and otherwise tries its halves.
/// Equalities go first, so that one is named only if it is needed.
void MarginSearch::find_limits(Perturbation perturbation, const std::vector<ModelConstraint>& constraints,
                               const Bracket& bracket, Margin& margin) {
  if (!bracket.high) return;
  std::deque<Group> groups(2);
  for (const std::size_t k : perturbation.chosen) groups[constraints[k].is_equality() ? 0 : 1].push_back(k);
  DecidedSystem flipped = bracket.high.value();
  for (std::size_t asked = 0; !groups.empty() && asked < max_side_questions && !stop_->raised();
       groups.pop_front()) {
    const Group& group = groups.front();
    if (group.empty()) continue;
    const Perturbation fewer{perturbation.strengthens, perturbation.measure,
                             without(perturbation.chosen, group)};
    std::optional<DecidedSystem> still;
    if (!fewer.chosen.empty()) {
      ++asked;
      still = flip_at(fewer, flipped.value, bracket.low.decision.verdict, &flipped);
    }
    if (still) {
      perturbation = fewer;
      flipped = *std::move(still);
    } else if (group.size() > 1) {
      const auto middle = group.begin() + (std::ssize(group) / 2);
      groups.emplace_back(group.begin(), middle);
      groups.emplace_back(middle, group.end());
    }
  }
  if (stop_->raised()) return;
  margin.limits.clear();
  for (const std::size_t k : perturbation.chosen) margin.limits.push_back(constraints[k]);
}

Margin MarginSearch::by_perturbation(const std::function<LoadedModel()>& read_again) {
  const UpwardRounding rounding;
  // A measure that does not fit is refused before any search.
  const Group chosen = places_of(options_.parts, constraints_of(model_->system));
  static_cast<void>(perturbed(model_->system, {false, options_.measure, chosen}, 0));

  Margin margin;
  Probe& written = probes_.emplace_back(0, system_under(*model_, {}), *stop_);
  const Verdict verdict = written.run_until(Budget::unlimited, reporter());
  margin.decision = written.state().decision;
  if (verdict == Verdict::unknown) return margin;

  const bool strengthens = verdict == Verdict::unsafe;
  as_written_ = read_keeping(needed_for(options_.parts, strengthens), read_again);
  margin.as_written = as_written_.system;
  const std::vector<ModelConstraint> constraints = constraints_of(as_written_.system);
  const Perturbation perturbation{strengthens, options_.measure, places_of(options_.parts, constraints)};

  // Strengthening by 0 leaves more runs than by any positive size. If even that is safe, the margin is 0.
  Bracket bracket{written.take(), {}, {}};
  if (perturbation.strengthens && std::ranges::any_of(constraints, &ModelConstraint::is_equality))
    bracket.high = flip_at(perturbation, 0, verdict, nullptr);
  margin.complete = bracket.high.has_value();
  if (!margin.complete) {
    const auto family = [this, perturbation](const Rational& size) { return system_at(perturbation, size); };
    Bisection& bisection = bisection_.emplace(family, std::move(bracket), options_.tolerance, *stop_);
    // A search that turns out slow may end in a stop, which would leave no time to explain it.
    if (!bisection.run(reporter(), 2 * side_question_work))
      find_limits(perturbation, constraints, bisection.bracket(), margin);
    margin.complete = bisection.run(reporter());
    bracket = bisection.bracket();
  }
  find_limits(perturbation, constraints, bracket, margin);
  margin.bracket = std::move(bracket);
  return margin;
}

Margin MarginSearch::over(const Bisection::Family& family, const Rational& low, const Rational& high) {
  const UpwardRounding rounding;
  Margin margin;
  // The model as written may sit on the flip, so it must not keep the bracket waiting.
  Probe& written = probes_.emplace_back(0, system_under(*model_, {}), *stop_);
  Probe& first = probes_.emplace_back(low, at_end(family, low), *stop_);
  Probe& last = probes_.emplace_back(high, at_end(family, high), *stop_);
  written.run_until(8 * side_question_work, reporter());
  if (first.run_until(Budget::unlimited, reporter()) != Verdict::unknown &&
      last.run_until(Budget::unlimited, reporter()) != Verdict::unknown) {
    const Verdict at_low = first.state().decision.verdict;
    const Verdict at_high = last.state().decision.verdict;
    Bracket ends{first.take(), last.take(), {{low, at_low}, {high, at_high}}};
    if (at_low == at_high) {
      ends.high.reset();
      margin.bracket = std::move(ends);
      margin.complete = true;
    } else {
      margin.complete =
          bisection_.emplace(family, std::move(ends), options_.tolerance, *stop_).run(reporter());
      margin.bracket = bisection_->bracket();
    }
  }
  written.run_until(Budget::unlimited, reporter());
  margin.decision = written.state().decision;
  return margin;
}

}  // namespace quasar
