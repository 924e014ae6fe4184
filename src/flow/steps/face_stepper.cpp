#include "quasar/flow/steps/face_stepper.hpp"

#include "quasar/flow/steps/taylor_stepper.hpp"
#include "quasar/logic/derivative.hpp"
#include "quasar/logic/traversal.hpp"
#include "quasar/model/mode_traits.hpp"
#include "quasar/model/state_space.hpp"

// Certificates replay the numbers below, so a change to one needs a new name for the method.
namespace quasar {
namespace {

/// How far a tube may reach beyond its start, in units of the scales. It must vanish with the grain.
double longest_travel(double grain) { return 2 * std::sqrt(std::sqrt(grain)); }
/// The room around the start within which a sure step stays.
double sure_travel(double grain) { return std::sqrt(grain) / 8; }
/// A step below this share of a sure one is not worth its tighter result.
constexpr double least_share_of_sure_step = 1.0 / 8;
constexpr int max_halvings = 6;
/// The first pass finds how fast the faces retreat, and the second lets them.
constexpr int face_passes = 2;
constexpr std::size_t sides_per_batch = batch_lanes / 2;

/// A Taylor step linearises in the inputs and ignores conditions on them, which no grain would make up for.
bool is_affine_in_inputs(const System& system, const FlowBranch& branch) {
  const std::size_t n = system.dimension();
  if (branch.condition.dimension() > n) return false;
  const auto field = system.inputs.empty() ? std::nullopt : controlled_field(system, branch);
  for (std::size_t j = 0; field && j < system.inputs.size(); ++j) {
    const auto is_curved = [&](const Term& rate) {
      return dimension_of(partial_derivative(rate, n + j)) > n;
    };
    if (std::ranges::any_of(field->rates, is_curved)) return false;
  }
  return true;
}

}  // namespace

template <class I>
FaceStepper<I>::FaceStepper(const System& system, std::size_t mode, const std::vector<double>& scales)
    : scales_(scales),
      domain_(mode_domain(system, mode)),
      boxes_(system, mode, scales),
      is_inclusion_(boxes_.rate_bounds().has_choices() || has_loose_rate(system.modes[mode])),
      state_(system.dimension()),
      rates_(state_),
      faces_(state_.size()),
      retreats_(state_.size()),
      slabs_(state_.size()) {
  for (std::size_t k = 0; k < batch_lanes; ++k) slabs_.push_back(state_);
  slab_rates_ = slabs_;
  if constexpr (std::is_same_v<I, Interval>) {
    const auto suits = [&system](const FlowBranch& branch) { return is_affine_in_inputs(system, branch); };
    if (std::ranges::all_of(system.modes[mode].branches, suits))
      taylor_ = std::make_unique<TaylorStepper>(system, mode, scales);
  }
}

template <class I>
void FaceStepper<I>::start(BoxView<I> box) {
  state_.assign(box.begin(), box.end());
  inner_ = nullptr;
}

template <class I>
bool FaceStepper<I>::prepare(double grain) {
  const bool by_series = taylor_ && !has_parts() && take_from(*taylor_, grain);
  if (!by_series && !take_from(boxes_, grain)) {
    // Without bounded rates there is no sure step, and the one by boxes stands.
    if (const double length = sure_length(grain); length > 0) {
      take_sure_step(length);
    } else {
      length_ = boxes_.length();
      tube_ = boxes_.tube();
    }
  }
  bound_faces();
  return true;
}

/// Prepares a step by one method, and returns whether it is both near and long enough.
template <class I>
bool FaceStepper<I>::take_from(Stepper<I>& inner, double grain) {
  if (inner_ == &inner) {
    inner.state() = state_;
  } else {
    inner.start(state_);
  }
  // A failed attempt at a series leaves the boxes what they know of the last step.
  if (!inner.prepare(grain)) return false;
  inner_ = &inner;
  length_ = inner.length();
  tube_ = inner.tube();
  for (int halvings = 0; !stays_near(grain); ++halvings) {
    if (halvings == max_halvings) return false;
    length_ /= 2;
    tube_ = inner.enclose(0, length_);
  }
  return length_ >= least_share_of_sure_step * sure_travel(grain) * boxes_.time_scale() ||
         length_ >= least_share_of_sure_step * sure_length(grain);
}

template <class I>
bool FaceStepper<I>::stays_near(double grain) const {
  const double travel = longest_travel(grain);
  for (std::size_t i = 0; i < state_.size(); ++i) {
    if (!(state_[i] + I::around_zero(travel * scales_[i])).contains(tube_[i])) return false;
  }
  return true;
}

// A run cannot reach the border of the start's surroundings while the rates there take it only halfway. That
// needs no search and no Lipschitz condition. Returns 0 if those rates have no bound.
template <class I>
double FaceStepper<I>::sure_length(double grain) {
  const double travel = sure_travel(grain);
  region_ = state_;
  for (std::size_t i = 0; i < state_.size(); ++i) region_[i] += I::around_zero(travel * scales_[i]);
  if (!domain_.contract(region_) || !boxes_.rate_bounds().bound(region_, rates_))
    std::ranges::fill(rates_, I());
  double speed = 1 / boxes_.time_scale();
  for (std::size_t i = 0; i < state_.size(); ++i)
    speed = std::max(speed, approximate(rates_[i].magnitude()) / scales_[i]);
  const double length = std::ldexp(1.0, std::ilogb(std::clamp(travel / (2 * speed), 1e-270, 1e270)));
  for (std::size_t i = 0; i < state_.size(); ++i) {
    if ((I(length) * rates_[i]).magnitude() >= travel * scales_[i]) return 0;
  }
  return length;
}

/// Right after `sure_length`.
template <class I>
void FaceStepper<I>::take_sure_step(double length) {
  inner_ = nullptr;
  length_ = length;
  tube_ = state_;
  for (std::size_t i = 0; i < state_.size(); ++i) tube_[i] += I(0, length) * rates_[i];
}

template <class I>
void FaceStepper<I>::bound_faces() {
  region_ = tube_;
  has_ended_ = !domain_.contract(region_) || !boxes_.rate_bounds().bound(region_, rates_);
  refines_faces_ = false;
  if (has_ended_) return;
  for (std::size_t i = 0; i < state_.size(); ++i) {
    faces_[i] = {rates_[i].lower(), rates_[i].upper()};
    retreats_[i] = {Bound(0), Bound(0)};
    // Under an equation, the faces of a box that is much thinner than its tube see the same rates.
    const bool is_wide = 2 * approximate(state_[i].width()) > approximate(region_[i].width());
    refines_faces_ = refines_faces_ || (!rates_[i].is_point() && (is_inclusion_ || is_wide));
  }
  for (int pass = 0; refines_faces_ && pass < face_passes && !has_ended_; ++pass) {
    for (std::size_t side = 0; side < state_.size(); side += sides_per_batch) refine_faces(side);
    has_ended_ = !cut_to_faces(region_, I(0, length_));
  }
  has_ended_ = has_ended_ || !cut_to_faces(tube_, I(0, length_));
}

// Let a side end at u, and r <= 0. If a >= r bounds its rate on the slab of the tube where x >= u + length r,
// then x <= u + t a throughout the step: a run could get above that line only within the slab, where it is no
// faster than the line. The lower face is alike.
template <class I>
void FaceStepper<I>::refine_faces(std::size_t first_side) {
  const std::size_t sides = std::min(sides_per_batch, state_.size() - first_side);
  for (std::size_t k = 0; k < batch_lanes; ++k) {
    std::ranges::copy(region_, slabs_[k].begin());
    std::ranges::copy(rates_, slab_rates_[k].begin());
  }
  const auto cut = [](I& side, const I& half_line) {
    if (side.overlaps(half_line)) side = intersect(side, half_line);
  };
  for (std::size_t k = 0; k < sides; ++k) {
    const std::size_t i = first_side + k;
    const I lowest = I(state_[i].lower()) + I(length_) * I(retreats_[i].lower);
    const I highest = I(state_[i].upper()) + I(length_) * I(retreats_[i].upper);
    cut(slabs_[2 * k][i], I(-infinity, lowest.upper()));
    cut(slabs_[(2 * k) + 1][i], I(highest.lower(), infinity));
  }
  boxes_.rate_bounds().refine(slabs_, slab_rates_);
  for (std::size_t k = 0; k < sides; ++k) {
    const std::size_t i = first_side + k;
    const Bound& lower = slab_rates_[2 * k][i].lower();
    const Bound& upper = slab_rates_[(2 * k) + 1][i].upper();
    faces_[i].lower = std::max(faces_[i].lower, std::min(lower, retreats_[i].lower));
    faces_[i].upper = std::min(faces_[i].upper, std::max(upper, retreats_[i].upper));
    retreats_[i] = {std::max(lower, Bound(0)), std::min(upper, Bound(0))};
  }
}

template <class I>
I FaceStepper<I>::between_faces(std::size_t side, const I& times) const {
  const I lowest = I(state_[side].lower()) + times * I(faces_[side].lower);
  const I highest = I(state_[side].upper()) + times * I(faces_[side].upper);
  return intersect(I(lowest.lower(), infinity), I(-infinity, highest.upper()));
}

/// Returns false if nothing is left. No side is made empty.
template <class I>
bool FaceStepper<I>::cut_to_faces(BoxOf<I>& box, const I& times) const {
  for (std::size_t i = 0; i < box.size(); ++i) {
    const I part = intersect(box[i], between_faces(i, times));
    if (part.is_empty()) return false;
    box[i] = part;
  }
  return true;
}

template <class I>
void FaceStepper<I>::cut_slice(const I& times) {
  slice_is_empty_ = has_ended_ || !intersect_with(slice_, tube_) || !cut_to_faces(slice_, times);
  if (slice_is_empty_) slice_ = tube_;
}

template <class I>
const BoxOf<I>& FaceStepper<I>::enclose(double from, double to) {
  slice_ = inner_ != nullptr ? inner_->enclose(from, to) : tube_;
  travel_ = inner_ != nullptr ? inner_->travel() : (to - from) * relative_width(tube_, scales_) / length_;
  cut_slice(I(from, to));
  return slice_;
}

template <class I>
void FaceStepper<I>::advance(double time) {
  if (inner_ != nullptr) inner_->advance(time);
  slice_ = inner_ != nullptr ? inner_->state() : tube_;
  cut_slice(I(time));
  state_ = slice_;
}

template <class I>
bool FaceStepper<I>::trim(std::span<I> box) {
  return !slice_is_empty_ && (inner_ == nullptr || inner_->trim(box));
}

template <class I>
bool FaceStepper<I>::narrow(CuttingFormula<I>& region, std::span<I> box) {
  if (slice_is_empty_) return false;
  return inner_ != nullptr ? inner_->narrow(region, box) : region.contractor.contract(box);
}

template <class I>
double FaceStepper<I>::step_cost() const {
  const double faces = boxes_.step_cost() * (refines_faces_ ? 1 : 0.2);
  return faces + (inner_ != nullptr ? inner_->step_cost() : 0);
}

template class FaceStepper<Interval>;
template class FaceStepper<BigInterval>;

}  // namespace quasar
