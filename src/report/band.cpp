#include "quasar/report/band.hpp"

#include "enclosure_replay.hpp"
#include "quasar/formats/ha/writer.hpp"
#include "quasar/logic/linear_form.hpp"
#include "quasar/logic/point_evaluator.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/model/threshold.hpp"
#include "quasar/numeric/conversion.hpp"
#include "quasar/numeric/nearest.hpp"
#include "quasar/numeric/rounding.hpp"

namespace quasar {
namespace {

/// About one for each pixel.
constexpr std::size_t column_count = 800;
constexpr std::size_t most_run_points = 4000;
/// A few seconds. A band from a part of a proof would not hold all runs, so it is all or nothing.
constexpr std::int64_t replay_work = 6'000'000;
/// A proof may go on for far longer than the worst run, which must stay visible.
constexpr double most_run_lengths = 10;

/// Encloses a term on a sweep. Its sums of variables are measured on the zonotope, as a box would blur them.
class SweepMeter {
 public:
  SweepMeter(const Term& term, std::size_t dimension) : evaluator_(over_sums(term, dimension)) {}

  Interval values_on(const Sweep& sweep) {
    Box box = sweep.bounds;
    if (!sums_.empty()) {
      const ReachSet set = sweep.as_set();
      for (const std::vector<double>& sum : sums_) box.push_back(set.range(sum));
    }
    evaluator_.evaluate(box);
    return evaluator_[0];
  }

 private:
  /// Sum k becomes variable `dimension + k`.
  Term over_sums(const Term& root, std::size_t dimension) {
    std::unordered_map<Term, Term> results;
    for (const Term& term : subterms(root)) {
      std::vector<Term> operands;
      for (const Term& operand : term.operands()) operands.push_back(results.at(operand));
      const LinearForm form = sums_.size() < most_sums ? linear_form(term) : LinearForm();
      if (!form.is_affine() || form.parts.size() < 2) {
        results.emplace(term, operands.empty() ? term : term.with_operands(operands));
        continue;
      }
      results.emplace(term, Term::variable(dimension + sums_.size()) + Term(form.constant));
      std::vector<double>& sum = sums_.emplace_back(dimension);
      for (const auto& [variable, weight] : form.parts) sum[variable.index()] = to_nearest(weight);
    }
    return results.at(root);
  }

  static constexpr std::size_t most_sums = 100;
  std::vector<std::vector<double>> sums_;
  Evaluator<Interval> evaluator_;
};

/// A run lies in the slices of its time until it has landed and served its warm-up. From then on it lies in
/// what the anchors' flowpipes sweep after their own warm-ups.
std::optional<Course> course_of(const System& system, const FlowpipeProof& proof, const Term& term,
                                Budget& budget) {
  Course course;
  SweepMeter meter(term, system.dimension());
  const auto add = [&](const FlowpipeDuty& duty, const Flowpipe& pipe, const Sweep& sweep,
                       const Interval& times) {
    if (pipe.is_warming_up()) return;
    const Interval values = meter.values_on(sweep);
    if (duty.part) course.slices.push_back({times, values});
    if (!duty.part || pipe.leg().owed) course.later = hull(course.later, values);
  };
  const auto note_landing = [&](const FlowpipeDuty& duty, const FlowpipeLeg& leg) {
    if (duty.part && leg.owed && leg.owed->jumps == 0 && (leg.owed->time <= 0 || !system.jumps.empty()))
      course.later_from = std::min(course.later_from, leg.time.lower());
  };
  if (!replay_flowpipes(system, proof, budget, add, note_landing)) return {};
  return course;
}

/// Nothing unless the proof has one part, which follows the term's variables through time.
std::optional<Course> course_of(const BoundProof::Limit& limit, const Extreme& extreme, const System& asked) {
  if (limit.parts.size() != 1) return {};
  const auto& [projection, argument] = limit.parts[0];
  if (!std::ranges::includes(projection.variables, variables_of(extreme.term))) return {};
  std::vector<Term> places(asked.dimension());
  for (std::size_t k = 0; k < projection.variables.size(); ++k)
    places[projection.variables[k]] = Term::variable(k);
  const Term term = Substitution(std::move(places))(extreme.term);
  const System system = with_invariants(
      project(with_unsafe_above(asked, extreme.raised(), limit.level), projection), argument.invariants);
  const StopFlag never;
  Budget budget(never, replay_work);
  if (const auto* const flowpipes = std::get_if<FlowpipeProof>(&argument.enclosure))
    return course_of(system, *flowpipes, term, budget);
  if (const auto* const supports = std::get_if<SupportProof>(&argument.enclosure))
    return replay_supports(system, *supports, term, budget);
  return {};
}

std::vector<std::array<double, 2>> values_along(const Trace& trace, const Term& term) {
  std::size_t count = 0;
  for (const TraceFlow& flow : trace) count += flow.points.size();
  const std::size_t stride = 1 + (count / most_run_points);
  PointEvaluator evaluator({&term, 1});
  std::vector<std::array<double, 2>> values;
  for (const TraceFlow& flow : trace) {
    for (const TracePoint& point : flow.points) {
      evaluator.evaluate(point.state);
      if (--count % stride == 0 && std::isfinite(evaluator[0])) values.push_back({point.time, evaluator[0]});
    }
  }
  return values;
}

void lay_out(Course course, const Interval& possible, Band& band) {
  const double run_length = band.run.empty() ? 0 : band.run.back()[0];
  double end = 0;
  for (const Course::Slice& slice : course.slices) end = std::max(end, slice.times.upper());
  if (run_length > 0) end = std::clamp(end, run_length, most_run_lengths * run_length);
  band.horizon = end > 0 && end < infinity ? 1.05 * end : 1;

  if (course.later_from < infinity) course.slices.push_back({{course.later_from, infinity}, course.later});
  band.columns.assign(column_count, Interval::empty());
  band.later = Interval::empty();
  const auto column_at = [&band](double time) {
    return static_cast<std::size_t>(std::clamp(time / band.horizon, 0.0, 1.0) * column_count);
  };
  for (const Course::Slice& slice : course.slices) {
    const Interval values = intersect(slice.values, possible);
    if (values.is_empty()) continue;
    for (std::size_t k = column_at(slice.times.lower()); k <= column_at(slice.times.upper()); ++k) {
      Interval& column = k < column_count ? band.columns[k] : band.later;
      column = hull(column, values);
    }
  }
}

void fill(const Bound& bound, const Extreme& extreme, const System& asked, Band& band) {
  Interval possible = values_in_modes(asked, extreme.term);
  std::optional<Course> course;
  if (const std::optional<BoundProof::Limit>& limit = bound.proof.limit) {
    const Interval levels(-infinity, enclose(limit->level).upper());
    possible = intersect(possible, extreme.kind == Extreme::Kind::max ? levels : -levels);
    band.limit = to_nearest(extreme.oriented(limit->level));
    course = course_of(*limit, extreme, asked);
  }
  band.run = values_along(bound.trace, extreme.term);
  lay_out(std::move(course).value_or(Course{{}, possible, 0}), possible, band);
}

}  // namespace

Band Band::of(const Bound& bound, const Extreme& extreme, const System& asked, const System& model) {
  Band band{to_text(extreme.term, model)};
  const UpwardRounding rounding;
  fill(bound, extreme, asked, band);
  return band;
}

}  // namespace quasar
