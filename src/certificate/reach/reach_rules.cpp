#include "quasar/certificate/reach/reach_rules.hpp"

#include <algorithm>

#include "quasar/formats/ha/writer.hpp"
#include "quasar/logic/derivative.hpp"
#include "quasar/model/state_space.hpp"

namespace quasar {
namespace {

/// How far past a zone the obligations look. Any positive number is sound.
Term overhang() { return Rational(1, 1'000'000); }

Substitution to_entry_values(const System& system) {
  std::vector<Term> entered;
  entered.reserve(system.dimension());
  for (std::size_t i = 0; i < system.dimension(); ++i) entered.push_back(entry_variable(system, i));
  return Substitution(std::move(entered));
}

}  // namespace

Substitution with_entry_now(const System& system) {
  std::vector<Term> merged;
  for (const std::size_t count : {entry_variable(system, 0).index(), system.dimension()}) {
    for (std::size_t i = 0; i < count; ++i) merged.push_back(Term::variable(i));
  }
  return Substitution(std::move(merged));
}

ReachRules::ReachRules(const System& system, const ReachTask& task, const ReachProof& proof)
    : system_(&system), task_(&task), proof_(&proof), flows_(system) {
  std::vector<Formula> ranges;
  for (const Variable& variable : system.variables) {
    const Term room = variable.is_parameter ? Term(0) : overhang();
    ranges.push_back(between(variable.low - room, Term::variable(ranges.size()), variable.high + room));
  }
  surroundings_ = Formula::all_of(ranges);
}

Formula ReachRules::bounds(const Zone& zone) const {
  std::vector<Formula> parts;
  parts.reserve(zone.faces.size() + 1);
  for (const Face& face : zone.faces) parts.emplace_back(Atom{face.term});
  if (!zone.stays) parts.emplace_back(Atom{proof_->ranking});
  return Formula::all_of(parts);
}

Formula ReachRules::near(const Zone& zone) const {
  return surroundings_ && bounds(zone).map_terms([](const Term& term) { return term - overhang(); });
}

Formula ReachRules::under_way(const Zone& zone) const {
  return zone.stays ? Formula() : less(proof_->ranking, 0);
}

std::optional<Term> ReachRules::plain_rate(const Zone& zone, const Face& face) const {
  const std::span<const Velocity> velocities = flows_.velocities(zone.mode);
  const Term rate = lie_derivative(face.term, velocities.front().rates);
  return velocities.size() == 1 && dimension_of(rate) <= system_->dimension() ? std::optional(rate)
                                                                              : std::nullopt;
}

/// The exit is where none of these is negative.
std::vector<Term> ReachRules::exit_terms(const Zone& zone, const Face& face) const {
  std::vector<Term> terms{face.term};
  if (face.role != FaceRole::outward_exit) return terms;
  if (const std::optional<Term> rate = plain_rate(zone, face)) terms.push_back(*rate);
  return terms;
}

Formula ReachRules::exits(const Zone& zone) const {
  std::vector<Formula> places;
  for (const Face& face : zone.faces) {
    if (!face.is_exit()) continue;
    places.emplace_back();
    for (const Term& term : exit_terms(zone, face)) places.back() = places.back() && at_most(0, term);
  }
  return Formula::any_of(places) && under_way(zone);
}

Formula ReachRules::entry(const Zone& zone, const Zone& from) const {
  std::vector<Formula> parts;
  for (const Face& face : zone.faces) {
    if (face.role != FaceRole::exit && std::ranges::count(from.faces, face.term, &Face::term) == 0)
      parts.emplace_back(Atom{face.term});
    if (!face.is_exit()) continue;
    std::vector<Formula> ways;
    for (const Term& term : exit_terms(zone, face)) ways.push_back(at_most(term, -Term(proof_->gap)));
    parts.push_back(Formula::any_of(ways));
  }
  return Formula::all_of(parts);
}

/// Holds wherever the formula does not, also where that is because a term is undefined.
Formula ReachRules::failing(const Formula& formula) const {
  return formula.negated().map_atoms([&](const Atom& atom) {
    return atom.term.is_total() ? Formula(atom) : Formula(atom) || rough(atom.term);
  });
}

Formula ReachRules::no_entry(const Zone& from, bool stays) const {
  std::vector<Formula> closed;
  for (const Zone& zone : proof_->zones) {
    if (&zone != &from && zone.stays == stays) closed.push_back(failing(entry(zone, from)));
  }
  return Formula::all_of(closed);
}

std::string ReachRules::place(const Zone& zone) const {
  const std::string set = zone.stays ? "the stay set" : "the invariant";
  return system_->modes.size() == 1 ? set : set + " of mode " + system_->modes[zone.mode].name;
}

Duties ReachRules::for_each_rate(const Zone& zone, const Term& term, const Duty& duty,
                                 const std::function<Formula(const Term&)>& is_bad) const {
  Duties duties;
  for (const Velocity& velocity : flows_.velocities(zone.mode)) {
    Duty& added = duties.emplace_back(duty);
    added.goal = duty.goal && is_bad(lie_derivative(term, velocity.rates));
    added.context = duty.context && velocity.constraint;
  }
  return duties;
}

Duties ReachRules::regularity(const Zone& zone) const {
  std::vector<Formula> kinks{zone.stays ? Formula::truth(false) : rough(proof_->ranking)};
  for (const Face& face : zone.faces) kinks.push_back(rough(face.term));
  Duties duties{{"Smoothness", "the ranking function and " + place(zone) + " are smooth around the ranges",
                 Formula::any_of(kinks), surroundings_}};
  std::vector<Formula> faults;
  for (const FlowBranch& branch : system_->modes[zone.mode].branches) {
    for (const Rate& rate : branch.rates) {
      const RateBound& low = rate.lower.front();
      const RateBound& high = rate.upper.front();
      if (!low.term.is_total()) faults.push_back(rough(low.term));
      if (rate.is_equation()) continue;
      if (!high.term.is_total()) faults.push_back(rough(high.term));
      faults.push_back(low.strict || high.strict ? at_most(high.term, low.term) : less(high.term, low.term));
    }
  }
  duties.push_back({"Existence", "the flow is possible and continuous around " + place(zone),
                    Formula::any_of(faults), near(zone) && input_constraint(*system_)});
  return duties;
}

Duties ReachRules::start() const {
  Duties duties;
  for (std::size_t mode = 0; mode < system_->modes.size(); ++mode) {
    const Formula& initial = system_->modes[mode].initial;
    std::vector<Formula> starts;
    for (const Zone& zone : proof_->zones) {
      const Formula& allowed = system_->modes[zone.mode].initial;
      starts.push_back(allowed == initial ? bounds(zone) : bounds(zone) && allowed);
    }
    const Formula covered = Formula::any_of(starts);
    duties.push_back({"Initial", "every initial state lies in an invariant, with a ranking of at most zero",
                      failing(covered), initial && flows_.domain(mode), covered.negated()});
  }
  return duties;
}

Duties ReachRules::containment(const Zone& zone) const {
  const Formula& unsafe = system_->modes[zone.mode].unsafe;
  const Formula arrived = zone.stays ? Formula() : equal(proof_->ranking, 0);
  Duties duties{
      {"Safe", place(zone) + " holds no unsafe state", unsafe, inside(zone), unsafe},
      {"Property",
       place(zone) + (zone.stays ? " lies in the goal" : " is in the goal where the ranking is zero"),
       arrived && failing(task_->goal), inside(zone), arrived && task_->goal.negated()}};
  for (const Formula& part : flows_.domain(zone.mode).conjuncts()) {
    duties.push_back({"Domain", place(zone) + " lies within the ranges and the mode's inv", failing(part),
                      inside(zone), part.negated()});
  }
  return duties;
}

// The rate is asked for on arrival too, so that no flow can turn back from there.
Duties ReachRules::growth(const Zone& zone) const {
  Duties duties;
  if (zone.stays) return duties;
  for (const Velocity& velocity : flows_.velocities(zone.mode)) {
    const Term rate = lie_derivative(proof_->ranking, velocity.rates);
    duties.push_back({"Progress", "the ranking function grows throughout " + place(zone),
                      less(rate, proof_->rate), inside(zone) && velocity.constraint,
                      at_most(rate, 0) && under_way(zone)});
  }
  return duties;
}

Duties ReachRules::keeping(const Zone& zone, const Face& face) const {
  Duties duties;
  if (face.is_exit()) return duties;
  const std::string statement =
      "no flow leaves " + place(zone) + " through " + to_text(Formula(Atom{face.term}), *system_);
  if (face.role == FaceRole::boundary) {
    const Formula on_face = equal(face.term, 0);
    for (const Velocity& velocity : flows_.velocities(zone.mode)) {
      const Term rate = lie_derivative(face.term, velocity.rates);
      duties.push_back({"Induct", statement, on_face && at_most(0, rate),
                        inside(zone) && under_way(zone) && velocity.constraint, on_face && less(0, rate)});
    }
    return duties;
  }
  Term allowed = 0;
  for (const auto& [other, factor] : face.cofactors) {
    const Term& term = zone.faces[other].term;
    allowed = allowed + factor * term;
    duties.push_back({"Induct", statement,
                      term == face.term ? rough(factor) : rough(factor) || less(factor, 0), near(zone)});
  }
  append(duties, for_each_rate(zone, face.term, {"Induct", statement, less(0, face.term), near(zone)},
                               [&](const Term& rate) { return less(allowed, rate); }));
  return duties;
}

Duties ReachRules::switching(const Zone& zone) const {
  Duties duties{{"Induct", "another mode can take over at each exit from " + place(zone),
                 exits(zone) && no_entry(zone, zone.stays), inside(zone)}};
  if (task_->stays && !zone.stays) {
    const Formula stranded = equal(proof_->ranking, 0) && no_entry(zone, true);
    duties.push_back({"Stay", place(zone) + " leads into a stay set", stranded, inside(zone),
                      system_->modes.size() == 1 ? stranded : Formula::truth(false)});
  }
  return duties;
}

// A relation that holds on entry, and whose term never grows (for an equality, never moves), holds on.
Duties ReachRules::progress_invariants(const Zone& zone) const {
  Substitution on_entry = with_entry_now(*system_);
  const std::string subject = "the progress invariant of mode " + system_->modes[zone.mode].name;
  const Formula both = inside(zone) && inside(zone).map_terms(to_entry_values(*system_));
  Duties duties;
  for (const Atom& atom : zone.progress) {
    duties.push_back({"Smoothness", subject + " is smooth", rough(atom.term), both});
    duties.push_back({"PInduct", subject + " holds on entry",
                      Formula({on_entry(atom.term), atom.relation}).negated(), inside(zone)});
    append(duties, for_each_rate(zone, atom.term, {"PInduct", subject + " is kept by every flow", {}, both},
                                 [&](const Term& rate) {
                                   return atom.relation == Relation::equal ? equal(rate, 0).negated()
                                                                           : less(0, rate);
                                 }));
  }
  return duties;
}

Duties ReachRules::progress_step(const Zone& zone) const {
  if (zone.progress.empty()) return {};
  std::vector<Formula> ways_in;
  for (const Zone& from : proof_->zones) {
    if (&from != &zone && !from.stays) ways_in.push_back(bounds(from) && exits(from) && entry(zone, from));
  }
  Substitution on_entry = to_entry_values(*system_);
  const Formula slow = less(proof_->ranking - on_entry(proof_->ranking), zone.step);
  Formula context =
      inside(zone) && exits(zone) && (surroundings_ && Formula::any_of(ways_in)).map_terms(on_entry);
  for (const Atom& atom : zone.progress) context = context && Formula(atom);
  return {{"DProgress", "the ranking function gains a step between two switches in " + place(zone), slow,
           context}};
}

Duties ReachRules::dwelling(const Zone& zone) const {
  const Duty duty{"Dwell", "the dwell time passes before an exit from " + place(zone), {}, inside(zone)};
  const auto takes_time = [&](const Term& term, const Rational& distance) {
    return for_each_rate(zone, term, duty,
                         [&](const Term& rate) { return less(Rational(distance / proof_->dwell), rate); });
  };
  if (!zone.progress.empty()) return takes_time(proof_->ranking, zone.step);
  Duties duties;
  for (const Face& face : zone.faces) {
    if (!face.is_exit()) continue;
    for (const Term& term : exit_terms(zone, face)) {
      duties.push_back({duty.name, duty.statement, rough(term), duty.context});
      append(duties, takes_time(term, proof_->gap));
    }
  }
  return duties;
}

}  // namespace quasar
