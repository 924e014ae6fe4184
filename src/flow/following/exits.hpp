// The jumps out of one mode: which of them a set of states may take, and where they land.
#pragma once

#include "current_flow.hpp"
#include "quasar/flow/following/borders.hpp"
#include "quasar/flow/following/jump_image.hpp"

namespace quasar {

template <class I>
class Exits {
 public:
  /// The system, the scales and the flow must outlive it.
  Exits(const System& system, std::span<const std::size_t> jumps, std::span<const double> scales,
        CurrentFlow<I>& flow);

  [[nodiscard]] std::size_t size() const { return exits_.size(); }

  /// Begins a flow, and reports the jumps that need no time. False if the observer abandons the runs.
  [[nodiscard]] bool take_at_once(const Start<I>& start);
  /// A quick test. Here and below, condition k of the borders is exit k's guard.
  [[nodiscard]] bool are_closed_in(BoxView<I> tube, const Borders<I>& borders);
  /// Finds those that the stepper's last slice may allow, and returns whether there are any.
  [[nodiscard]] bool open_in(const BoxOf<I>& slice, const Borders<I>& borders);
  /// Reports those. False if the observer abandons the runs.
  [[nodiscard]] bool take_open();

 private:
  struct Exit {
    std::size_t jump;
    Contractor<I> at_once;
    CuttingFormula<I> later;
    JumpImage<I> image;
    bool wanted = false;
    /// Whether the slice under test may allow the jump, and from where.
    bool open = false;
    BoxOf<I> from{};
    /// The last box reported, which need not be reported again.
    BoxOf<I> reported{};
  };

  [[nodiscard]] bool undoes(std::size_t jump, const Place& place) const;
  [[nodiscard]] bool take(Exit& exit);
  [[nodiscard]] bool take_in_parts(Exit& exit);

  const System* system_;
  std::span<const double> scales_;
  CurrentFlow<I>* flow_;
  std::vector<Exit> exits_;
};

}  // namespace quasar
