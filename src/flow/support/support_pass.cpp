#include "quasar/flow/support/support_pass.hpp"

#include "adjoint.hpp"
#include "quasar/logic/contractor.hpp"

namespace quasar {
namespace {

/// The angle by which a step turns the fastest motion. Longer steps need fewer terms for each unit of time,
/// but their terms cancel more, which loosens the bound on the second derivative.
constexpr double step_angle = 2;
constexpr std::size_t coarsest_parts = 4;
/// Steps start at this share of the time in which the ranges are crossed, and double from there.
constexpr double first_share = 1.0 / 64;
constexpr double longest_step = 1e50;

class Pass final : public SupportPass {
 public:
  explicit Pass(AffineSystem system) : system_(std::move(system)), unsafe_(system_.unsafe) {
    double fastest = 1 / longest_step;
    for (std::size_t i = 0; i < system_.dimension(); ++i) {
      if (!system_.states[i].is_point())
        fastest = std::max(fastest, system_.loads[i] / system_.states[i].width());
    }
    first_length_ = std::max(first_share / fastest, least_magnitude);
  }

  void start(int level) override {
    adjoints_.clear();
    for (const AffineSum& output : system_.outputs) adjoints_.emplace_back(system_, output);
    parts_ = coarsest_parts << static_cast<unsigned>(level);
    ranges_.assign(adjoints_.size(), Box(parts_ + 1));
    time_ = 0;
  }

  // The steps cover the time so far without a gap, and the last range covers the rest.
  Status advance(std::int64_t& work) override {
    const double length = std::min({step_angle / system_.rate, std::max(first_length_, time_), longest_step});
    if (!(length > 0)) return Status::may_be_unsafe;
    double cost = 1000;
    for (std::size_t k = 0; k < adjoints_.size(); ++k) {
      cost += adjoints_[k].step(length, std::span(ranges_[k]).first(parts_));
      ranges_[k].back() = adjoints_[k].later();
    }
    time_ += length;
    work += static_cast<std::int64_t>(cost / 1000);
    if (!is_clear(0, parts_)) return Status::may_be_unsafe;
    if (is_clear(parts_, parts_ + 1)) return Status::safe;
    return time_ < longest_step ? Status::following : Status::may_be_unsafe;
  }

  [[nodiscard]] double time() const override { return time_; }

  [[nodiscard]] std::vector<Interval> watched_ranges() const override {
    Evaluator<Interval> evaluator(system_.watched);
    std::vector<Interval> values;
    for (std::size_t part = 0; part <= parts_; ++part) {
      evaluator.evaluate(outputs_during(part, part + 1));
      values.push_back(evaluator[0]);
    }
    return values;
  }

 private:
  [[nodiscard]] Box outputs_during(std::size_t first, std::size_t end) const {
    Box box(ranges_.size(), Interval::empty());
    for (std::size_t k = 0; k < box.size(); ++k) {
      for (std::size_t part = first; part < end; ++part) box[k] = hull(box[k], ranges_[k][part]);
      // An undefined coefficient leaves nothing, which must not pass for a proof.
      if (box[k].is_empty()) box[k] = Interval::entire();
    }
    return box;
  }

  bool is_clear(std::size_t first, std::size_t end) {
    Box box = outputs_during(first, end);
    if (!unsafe_.contract(box)) return true;
    const std::size_t middle = (first + end) / 2;
    return end - first > 1 && is_clear(first, middle) && is_clear(middle, end);
  }

  AffineSystem system_;
  Contractor<Interval> unsafe_;
  double first_length_ = 0;
  std::vector<Adjoint> adjoints_;
  std::size_t parts_ = 0;
  /// For each output, during each part of the last step, and then later.
  std::vector<Box> ranges_;
  double time_ = 0;
};

}  // namespace

std::unique_ptr<SupportPass> SupportPass::of(const System& system, const Term& watched) {
  std::optional<AffineSystem> affine = AffineSystem::of(system, watched);
  return affine ? std::make_unique<Pass>(*std::move(affine)) : nullptr;
}

}  // namespace quasar
