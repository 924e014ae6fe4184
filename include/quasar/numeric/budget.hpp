// How long computations are metered and stopped.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>

namespace quasar {

/// A request to stop, safe to raise from any thread or a signal handler. It also reports its parent's.
class StopFlag {
 public:
  explicit StopFlag(const StopFlag* parent = nullptr) : parent_(parent) {}

  void raise() { raised_.store(true, std::memory_order_relaxed); }
  [[nodiscard]] bool raised() const {
    return raised_.load(std::memory_order_relaxed) || (parent_ != nullptr && parent_->raised());
  }

 private:
  std::atomic<bool> raised_ = false;
  const StopFlag* parent_;
};

/// An allowance of work. Work is counted, not timed, so that searches repeat exactly; a unit is meant to
/// cost about a microsecond. Overspending is carried over as debt. Used by one thread at a time.
class Budget {
 public:
  static constexpr std::int64_t unlimited = std::int64_t{1} << 60;

  Budget(const StopFlag& stop, std::int64_t units) : stop_(&stop), left_(units) {}

  void grant(std::int64_t units) { left_ += units; }
  void spend(std::int64_t units) { left_ -= units; }
  [[nodiscard]] std::int64_t left() const { return left_; }
  [[nodiscard]] bool exhausted() const { return left_ <= 0 || stop_->raised(); }
  [[nodiscard]] const StopFlag& stop() const { return *stop_; }

 private:
  const StopFlag* stop_;
  std::int64_t left_;
};

/// Runs `work` on an allowance of its own and charges what it spent, even if the budget goes into debt.
template <class Work>
auto on_credit(Budget& budget, std::int64_t units, Work work) {
  Budget credit(budget.stop(), units);
  auto result = work(credit);
  budget.spend(units - credit.left());
  return result;
}

/// Runs `work` on a part of the budget.
template <class Work>
auto with_slice(Budget& budget, std::int64_t units, Work work) {
  return on_credit(budget, std::min(units, budget.left()), work);
}

}  // namespace quasar
