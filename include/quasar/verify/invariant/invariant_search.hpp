// The `invariant` engine: looks for inductive invariants, cheapest first, until they exclude Unsafe.
#pragma once

#include <memory>

#include "quasar/certificate/safety/invariant.hpp"

namespace quasar {

/// Used by one thread at a time. The same grants give the same results.
class InvariantSearch {
 public:
  /// The hints are formulas over the state that may hold in every mode. They are proved before use.
  InvariantSearch(const System& system, std::vector<Formula> hints);
  InvariantSearch(InvariantSearch&& other) noexcept;
  InvariantSearch& operator=(InvariantSearch&& other) noexcept;
  ~InvariantSearch();

  /// Works until the budget is spent or the search has finished. Needs `UpwardRounding`.
  void advance(Budget& budget);

  /// `find_flaw` accepts these, and each of their prefixes. The list only grows until safety is proved;
  /// then what the proof does not need is taken out, as far as that is cheap.
  [[nodiscard]] const std::vector<Invariant>& proved() const;
  /// Whether `excludes_unsafe` accepts the system with `proved()` conjoined.
  [[nodiscard]] bool proves_safety() const;
  /// Whether safety is proved or there is nothing left to try.
  [[nodiscard]] bool finished() const;
  /// The places of the hints not shown to hold so far. They may still be true.
  [[nodiscard]] std::vector<std::size_t> unproved_hints() const;

 private:
  class Agenda;
  std::unique_ptr<Agenda> agenda_;
};

}  // namespace quasar
