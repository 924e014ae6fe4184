// What simulated worst runs say about a margin. None of it is proved. Needs `UpwardRounding`.
#pragma once

#include "quasar/decide/margin.hpp"

namespace quasar {

/// The size at which the worst run just touches Unsafe, to about this relative precision. Given an `earlier`
/// guess, it starts there and looks much harder for each run.
[[nodiscard]] std::optional<double> guess_margin(const PerturbedModel& model, double precision,
                                                 const StopFlag& stop, std::optional<double> earlier = {});

/// How far the worst run at this size moves when one constraint is left exact, as shares of all such moves.
/// The largest come first. Small ones are left out, as are those that a bounded amount of work did not reach.
[[nodiscard]] std::vector<Share> estimate_shares(const PerturbedModel& model, const Rational& size,
                                                 const StopFlag& stop);

/// Both are ascending.
[[nodiscard]] std::vector<std::size_t> without(const std::vector<std::size_t>& all,
                                               const std::vector<std::size_t>& some);

}  // namespace quasar
