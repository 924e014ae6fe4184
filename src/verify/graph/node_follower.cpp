#include "node_follower.hpp"

namespace quasar {
namespace {

/// Runs that neither spread nor leave, such as those near an attractor, land after this many steps.
constexpr std::size_t max_taylor_steps = 48;
constexpr std::size_t max_box_steps = 256;
constexpr std::size_t max_untimed_steps = 300;

}  // namespace

template <class I>
NodeFollower<I>::NodeFollower(const System& system, const GraphOptions& options,
                              const std::vector<double>& scales, const Places<I>& places,
                              const Partition<I>& partition)
    : system_(&system),
      options_(&options),
      scales_(&scales),
      places_(&places),
      partition_(&partition),
      follower_(system, scales, options.method) {}

template <class I>
void NodeFollower<I>::survey(const Task& task, const StopFlag& stop, Survey<I>& result) {
  task_ = task;
  result_ = &result;
  probing_ = false;
  previous_.assign(task.box.begin(), task.box.end());
  result.work = 0;
  result.ran_out = false;
  result.landings.clear();

  if (result.pieces.dimension() != task.box.size()) result.pieces = BoxList<I>(task.box.size());
  result.pieces.clear();

  const Place& place = (*places_)[task.site].place;
  const FlowOutcome outcome = follower_.follow({place, task.box, task.grain}, *this, stop);
  result.is_bad = outcome.ending == Ending::may_be_unsafe || outcome.ending == Ending::abandoned;
  result.is_hopeless = false;
  result.duration = outcome.duration;
  result.work += outcome.work;
  if (!result.is_bad || result.ran_out || !task.probe_centre) return;

  centre_.assign(task.box.begin(), task.box.end());
  if (!follower_.restrict_to(place, centre_)) return;
  for (I& side : centre_) {
    if (side.is_bounded()) side = I(side.midpoint());
  }
  probing_ = true;
  const FlowOutcome probe =
      follower_.follow({place, centre_, task.grain / 16, outcome.duration}, *this, stop);
  result.is_hopeless = probe.ending == Ending::may_be_unsafe;
  result.work += probe.work;
}

/// Pieces in one cell join here, which is in parallel, and not when the surveys are merged.
template <class I>
void NodeFollower<I>::add_landing(std::uint32_t site, CellId cell, BoxView<I> piece) {
  std::uint32_t& known = landing_of_[cell % landing_of_.size()];
  if (known < result_->landings.size() && result_->landings[known].cell == cell) {
    extend_to(result_->pieces[known], piece);
    return;
  }
  known = static_cast<std::uint32_t>(result_->landings.size());
  result_->landings.push_back({site, cell});
  result_->pieces.push_back(piece);
}

template <class I>
bool NodeFollower<I>::land(const Place& place, BoxView<I> box) {
  if (probing_) return true;
  const std::uint32_t site = places_->next(task_.site, place);
  box_.assign(box.begin(), box.end());
  ++result_->work;
  partition_->walk((*places_)[site].root, box_, [this, site](CellId cell, BoxView<I> piece) {
    add_landing(site, cell, piece);
    return true;
  });
  return options_->strategy == Strategy::grid || result_->work < task_.work_limit;
}

template <class I>
bool NodeFollower<I>::is_absorbed(BoxView<I> box) {
  const Place ordinary{Place::Kind::ordinary, mode_of(*system_, (*places_)[task_.site].place)};
  box_.assign(box.begin(), box.end());
  return partition_->walk((*places_)[places_->next(task_.site, ordinary)].root, box_,
                          [](CellId /*cell*/, BoxView<I> /*piece*/) { return false; });
}

template <class I>
Next NodeFollower<I>::after_step(const Progress<I>& progress) {
  if (probing_) return progress.work < task_.work_limit ? Next::go_on : Next::abandon;
  if (is_absorbed(progress.box)) return Next::absorb;
  const bool is_ordinary = (*places_)[task_.site].place.kind == Place::Kind::ordinary;
  if (is_ordinary && box_contains(task_.box, progress.box)) return Next::land;
  if (std::ranges::equal(previous_, progress.box)) return Next::land;
  previous_.assign(progress.box.begin(), progress.box.end());
  if (options_->strategy == Strategy::grid) return on_grid(progress);

  return in_pieces(progress);
}

// Snapping moves a state by up to a cell, which is like an error of grain / elapsed in its derivative.
// The floor on the time makes that error vanish as the cells shrink.
template <class I>
Next NodeFollower<I>::on_grid(const Progress<I>& progress) const {
  const double root = std::sqrt(task_.grain);
  if (progress.elapsed < 0.25 * root * progress.time_scale && progress.steps < 4096) return Next::go_on;
  // Real spreading is no loss, and with choices it lands in a thin hull that only a long flow makes plain.
  const ModeTraits& traits = places_->traits(task_.site);
  const double spread =
      (traits.has_choices ? 1.6 : 0.4) * (traits.has_choices && traits.is_uniform ? std::sqrt(root) : root);
  const double widest = std::max(3 * task_.grain, traits.is_inclusion ? spread : 0);
  const std::size_t most_steps = progress.shape != nullptr ? max_taylor_steps : max_box_steps;
  return relative_width(progress.box, *scales_) > widest || progress.steps >= most_steps ? Next::land
                                                                                         : Next::go_on;
}

template <class I>
Next NodeFollower<I>::in_pieces(const Progress<I>& progress) {
  if (progress.work > task_.work_limit) {
    const double size = std::max(task_.grain, relative_width(task_.box, *scales_));
    result_->ran_out = progress.shape != nullptr && relative_width(progress.box, *scales_) <= 4 * size;
    return Next::abandon;
  }
  const ModeTraits& traits = places_->traits(task_.site);
  if (progress.shape != nullptr && !traits.is_inclusion) {
    for (std::size_t i = 0; i < scales_->size(); ++i) {
      const double blur = std::min(progress.shape->excess(i), approximate(progress.box[i].width()));
      if (blur > 0.25 * (*scales_)[i] && blur > progress.shape->side(i).width() / 4) return Next::abandon;
    }
  }
  return !traits.is_timed && progress.steps >= max_untimed_steps ? Next::land : Next::go_on;
}

template class NodeFollower<Interval>;
template class NodeFollower<BigInterval>;

}  // namespace quasar
