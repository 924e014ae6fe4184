#include "quasar/flow/sets/connected_part.hpp"

#include <deque>

namespace quasar {

template <class I>
BoxList<I> connected_part(const BoxList<I>& starts, BoxView<I> tube, Contractor<I>& domain,
                          std::span<const double> scales, int cuts) {
  std::vector<BoxOf<I>> cover;
  std::deque<BoxOf<I>> pending{BoxOf<I>(tube.begin(), tube.end())};
  for (; !pending.empty(); pending.pop_front()) {
    BoxOf<I>& box = pending.front();
    if (!domain.contract(box)) continue;
    if (domain.truth(box) == Truth::always || cuts-- <= 0) {
      cover.push_back(std::move(box));
      continue;
    }
    for (BoxOf<I>& half : bisect<I>(box, widest_side(box, scales))) pending.push_back(std::move(half));
  }

  // A path is connected and the boxes are closed, so it passes from one to the next only where they meet.
  BoxList<I> reached(tube.size());
  const auto spread_from = [&](const BoxOf<I>& source) {
    std::erase_if(cover, [&](const BoxOf<I>& box) {
      const bool meets = boxes_overlap(box, source);
      if (meets) reached.push_back(box);
      return meets;
    });
  };
  for (std::size_t k = 0; k < starts.size(); ++k) spread_from({starts[k].begin(), starts[k].end()});
  for (std::size_t k = 0; k < reached.size(); ++k) spread_from({reached[k].begin(), reached[k].end()});
  return reached;
}

template BoxList<Interval> connected_part(const BoxList<Interval>&, BoxView<Interval>, Contractor<Interval>&,
                                          std::span<const double>, int);
template BoxList<BigInterval> connected_part(const BoxList<BigInterval>&, BoxView<BigInterval>,
                                             Contractor<BigInterval>&, std::span<const double>, int);

}  // namespace quasar
