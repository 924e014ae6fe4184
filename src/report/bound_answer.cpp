#include "quasar/report/bound_answer.hpp"

#include <fmt/core.h>

#include "hindrance.hpp"
#include "quasar/formats/ha/writer.hpp"
#include "quasar/model/state_space.hpp"
#include "quasar/numeric/rounding.hpp"
#include "quasar/report/margin_answer.hpp"

namespace quasar {
namespace {

/// Levels that differ by this share of their size differ only by rounding.
constexpr double same_share = 1e-6;

std::string value_text(const Rational& value) { return (value < 0 ? "-" : "") + exact_text(abs(value)); }

std::string far_end_name(const Extreme& extreme) {
  return extreme.kind == Extreme::Kind::max ? "high end" : "low end";
}

std::string next_step(const Bound& bound, const Extreme& extreme) {
  const BoundProof& proof = bound.proof;
  if (bound.has_no_value) return "see that Init is not empty, and that the term is defined along the runs";
  if (!proof.reached) return "give it more time, and see with `quasar simulate` that the model has runs";
  if (bound.engine.empty())
    return fmt::format(
        "no {} was proved from the dynamics: give it more time, narrow Init or the inputs, or "
        "bound time by a clock",
        far_end_name(extreme));
  const Rational& near = proof.reached->level;
  const Rational& far = proof.limit.value().level;
  const Rational width = (far - near) / std::max<Rational>(abs(near), abs(far));
  return fmt::format("both ends are proved: give it more time, or accept them with --tolerance {}",
                     value_text(shortest_decimal(width * Rational(21, 20), width * Rational(5, 4))));
}

/// Whether the ranges alone give about this level, and the invariants alone do not.
bool is_edge_of_ranges(double level, const Term& raised, const System& system) {
  const double room = same_share * std::abs(level);
  return range_of<Interval>(raised, range_box(system.variables)).upper() <= level + room &&
         values_in_modes(system, raised, false).upper() > level + room;
}

}  // namespace

std::string bracket_text(const ExtremeBracket& bracket) {
  return fmt::format("{}, {}", bracket.low ? "[" + value_text(*bracket.low) : "(-inf",
                     bracket.high ? value_text(*bracket.high) + "]" : "inf)");
}

void add_bracket(const ExtremeBracket& bracket, const System& system, Answer& answer) {
  answer.details.emplace_back("extreme", std::string(bracket.extreme.name()));
  answer.details.emplace_back("term", to_text(bracket.extreme.term, system));
  answer.details.emplace_back(
      "bound", Answer::Range{bracket_text(bracket),
                             {bracket.low ? rounded_towards(-infinity, *bracket.low) : -infinity,
                              bracket.high ? rounded_towards(infinity, *bracket.high) : infinity}});
}

Answer answer_for(const Bound& bound, const Extreme& extreme, const System& system,
                  const std::string& reason) {
  Answer answer;
  add_bracket(ExtremeBracket::of(extreme, bound.proof), system, answer);
  if (bound.proof.limit) answer.details.emplace_back("engine", bound.engine.empty() ? "none" : bound.engine);
  if (bound.is_tight) {
    answer.verdict = "bounded";
    answer.meaning = fmt::format("the run below reaches {}, and no run, of any length, goes {} {}",
                                 value_text(extreme.oriented(bound.proof.reached.value().level)),
                                 extreme.kind == Extreme::Kind::max ? "above" : "below",
                                 value_text(extreme.oriented(bound.proof.limit.value().level)));
    return answer;
  }
  answer.verdict = "unknown";
  answer.meaning = bound.has_no_value ? "no run comes to a state in which the term has a value" : reason;
  if (bound.open.loss && bound.engine.empty())
    answer.details.emplace_back("lost", loss_record(*bound.open.loss, system, "the value that was tried"));
  answer.details.emplace_back("advice", next_step(bound, extreme));
  return answer;
}

std::optional<ModelWarning> range_edge_warning(const Bound& bound, const Extreme& extreme,
                                               const System& system) {
  if (!bound.proof.limit || bound.has_no_value) return {};
  const Rational& level = bound.proof.limit->level;
  const std::string text = fmt::format("the {} {} is only the edge of the ranges", far_end_name(extreme),
                                       value_text(extreme.oriented(level)));
  const UpwardRounding rounding;
  if (!is_edge_of_ranges(level.get_d(), extreme.raised(), system)) return {};
  return ModelWarning{"range-edge",
                      text + (bound.is_tight ? ", where runs end; widen them if the system can go further"
                                             : ", so it says nothing of the dynamics; give it more time")};
}

}  // namespace quasar
