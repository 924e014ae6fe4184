#include "quasar/decide/margin.hpp"

#include <deque>

#include "margin_estimate.hpp"
#include "quasar/formats/reading.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar {
namespace {

/// For questions that only add to an answer, and may therefore stay open.
constexpr std::int64_t side_question_work = 32'000;
constexpr std::int64_t limit_question_work = 3'750;
constexpr std::int64_t favour_for_limits = 8;
constexpr std::size_t max_side_questions = 48;
/// Each that stays open costs the whole of its work.
constexpr std::size_t max_open_questions = 3;
/// A constraint with this share is taken to be a limit without asking.
constexpr double telling_share = 0.02;
/// The guess must be well within the tolerance, as far as simulation can be.
constexpr double guess_precision = 0.05;
constexpr double finest_guess = 1e-4;
/// Probes that stay open in their first turn may have been aimed from a run that is not the worst.
constexpr std::int64_t work_before_second_guess = 4'000;

using Group = std::vector<std::size_t>;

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

std::function<void(const Findings&)> MarginSearch::reporter() const {
  return [this](const Findings& findings) {
    if (options_.on_round) options_.on_round(bisection_ ? &bisection_->bracket() : nullptr, findings);
  };
}

DecidedSystem MarginSearch::ask_briefly(const Group& places, const Rational& size,
                                        const DecidedSystem* guess) {
  Probe probe(size, perturbed_.value().at(size, places), *stop_);
  if (guess != nullptr) probe.adopt(*guess);
  if (!perturbed_.value().strengthens()) probe.favour_runs(favour_for_limits);
  probe.run_until(perturbed_.value().strengthens() ? side_question_work : limit_question_work, reporter());
  return probe.take();
}

/// Leaves a group of constraints exact if the verdict provably still flips, and otherwise tries its halves.
/// Equalities go first, so that one is named only if it is needed.
void MarginSearch::find_limits(const DecidedSystem& high, Margin& margin) {
  const std::vector<ModelConstraint>& constraints = perturbed_.value().constraints();
  Group chosen = perturbed_.value().chosen();
  std::deque<Group> groups(2);
  for (const std::size_t k : chosen) {
    const auto share = std::ranges::find(margin.shares, k, &Share::place);
    if (share == margin.shares.end() || share->fraction < telling_share)
      groups[constraints[k].is_equality() ? 0 : 1].push_back(k);
  }
  DecidedSystem flipped = high;
  std::size_t open = 0;
  for (std::size_t asked = 0;
       !groups.empty() && asked < max_side_questions && open < max_open_questions && !stop_->raised();
       groups.pop_front()) {
    const Group& group = groups.front();
    if (group.empty()) continue;
    if (const Group fewer = without(chosen, group); !fewer.empty()) {
      ++asked;
      DecidedSystem answer = ask_briefly(fewer, flipped.value, &flipped);
      if (answer.decision.verdict == Verdict::unknown) ++open;
      if (answer.decision.verdict == high.decision.verdict) {
        chosen = fewer;
        flipped = std::move(answer);
        continue;
      }
    }
    if (group.size() == 1) continue;
    const auto middle = group.begin() + (std::ssize(group) / 2);
    groups.emplace_back(group.begin(), middle);
    groups.emplace_back(middle, group.end());
  }
  if (stop_->raised()) return;
  margin.limits.clear();
  for (const std::size_t k : chosen) margin.limits.push_back(constraints[k]);
}

void MarginSearch::explain(const Bracket& bracket, Margin& margin) {
  if (!bracket.high || stop_->raised()) return;
  const Rational& unsafe_size = perturbed_.value().strengthens() ? bracket.low.value : bracket.high->value;
  // Shares change slowly with the size.
  if (10 * abs(unsafe_size - shares_size_) > unsafe_size) {
    std::vector<Share> shares = estimate_shares(perturbed_.value(), unsafe_size, *stop_);
    if (stop_->raised()) return;
    margin.shares = std::move(shares);
    shares_size_ = unsafe_size;
  }
  find_limits(*bracket.high, margin);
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

  const PerturbedModel& model = perturbed_.emplace(
      MarginVariation{verdict == Verdict::unsafe, options_.measure, options_.parts}, read_again);
  margin.as_written = model.as_written();

  // Strengthening by 0 leaves more runs than by any positive size. If even that is safe, the margin is 0.
  Bracket bracket{written.take(), {}, {}};
  if (model.strengthens() && std::ranges::any_of(model.constraints(), &ModelConstraint::is_equality)) {
    DecidedSystem exact = ask_briefly(model.chosen(), 0, nullptr);
    if (exact.decision.verdict == Verdict::safe) bracket.high = std::move(exact);
  }
  margin.complete = bracket.high.has_value();
  if (!margin.complete) {
    const auto family = [&model](const Rational& size) { return model.at(size); };
    Bisection& bisection = bisection_.emplace(family, std::move(bracket), options_.tolerance, *stop_);
    reporter()(margin.decision.findings);
    const double precision = std::max(guess_precision * options_.tolerance.get_d(), finest_guess);
    if (const std::optional<double> guess = guess_margin(model, precision, *stop_)) {
      bisection.aim_at(*guess);
      if (!bisection.run(reporter(), work_before_second_guess)) {
        if (const auto second = guess_margin(model, precision, *stop_, guess)) bisection.aim_at(*second);
      }
    }
    // A search that turns out slow may end in a stop, which would leave no time to explain it.
    if (!bisection.run(reporter(), side_question_work)) explain(bisection.bracket(), margin);
    margin.complete = bisection.run(reporter());
    bracket = bisection.bracket();
  }
  explain(bracket, margin);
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
