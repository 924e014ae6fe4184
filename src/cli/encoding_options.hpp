// What `export --to smt2` and `bmc --exact` add to their commands.
#pragma once

#include "common_options.hpp"
#include "quasar/bounded/exact_bmc.hpp"

namespace quasar::cli {

struct UnrollingSettings {
  std::optional<std::size_t> most_jumps;
  std::optional<std::size_t> fewest_jumps;
  bool ode = false;
  bool lemmas = false;

  /// The options refer to this object.
  void declare(Options& table);
  [[nodiscard]] bool is_used() const { return most_jumps || fewest_jumps || ode || lemmas; }
  [[nodiscard]] std::string script_for(const LoadedModel& model, const std::optional<Rational>& time) const;
};

/// Says what to do instead if the encoding does not cover the system.
[[nodiscard]] delta::ExactBmcResult exact_bmc(const System& system, const JumpBounds& jumps,
                                              const StopFlag& stop);

}  // namespace quasar::cli
