#include "engines.hpp"
#include "quasar/flow/support/support_pass.hpp"
#include "quasar/model/mode_traits.hpp"

namespace quasar {
namespace {

/// Passes of ever finer levels. Past the first few, the model is likely unsafe or the margin very thin.
class SupportEngine final : public Engine {
 public:
  explicit SupportEngine(const System& system) : system_(&system) {}

  Progress advance(Budget& budget) override {
    if (!pass_) {
      pass_ = SupportPass::of(*system_);
      if (!pass_) return Exhausted{};
      pass_->start(0);
    }
    while (!budget.exhausted()) {
      std::int64_t work = 0;
      const SupportPass::Status status = pass_->advance(work);
      budget.spend(work);
      ++proof_.steps;
      if (status == SupportPass::Status::safe) return SafetyArgument{{}, proof_};
      if (status == SupportPass::Status::following) continue;
      if (proof_.level == SupportPass::finest_level) return Exhausted{};
      proof_ = {proof_.level + 1, 0};
      pass_->start(proof_.level);
    }
    return Searching{};
  }

  [[nodiscard]] double share(std::int64_t /*work*/) const override {
    constexpr int likely_levels = 6;
    return proof_.level < likely_levels ? 40 : 1;
  }

 private:
  const System* system_;
  std::unique_ptr<SupportPass> pass_;
  SupportProof proof_;
};

/// No other engine keeps up under disturbances. Without them, Taylor steps are more precise on curved fields.
double zonotope_share(const System& system) {
  if (!system.inputs.empty() || std::ranges::any_of(system.modes, has_loose_rate)) return 10;
  return has_affine_flows(system) ? 5 : 1;
}

class ZonotopeEngine final : public Engine {
 public:
  explicit ZonotopeEngine(const System& system) : search_(system), share_(zonotope_share(system)) {}

  Progress advance(Budget& budget) override {
    const FlowpipeSearch::Status status = search_.advance(budget);
    is_proved_ = status == FlowpipeSearch::Status::proved;
    if (is_proved_) return SafetyArgument{{}, search_.proof()};
    return status == FlowpipeSearch::Status::searching ? Progress(Searching{}) : Exhausted{};
  }

  [[nodiscard]] double share(std::int64_t /*work*/) const override { return share_; }

  void report(Findings& findings) const override {
    if (!is_proved_) {
      if (search_.loss()) findings.loss = search_.loss();
      return;
    }
    const FlowpipeProof& proof = search_.proof();
    findings.cells += proof.anchors.size();
    for (const FlowpipeProof::Piece& piece : proof.pieces) findings.cells += piece.cut ? 0 : 1;
  }

 private:
  FlowpipeSearch search_;
  double share_;
  bool is_proved_ = false;
};

}  // namespace

std::unique_ptr<Engine> start_supports(const Question& question) {
  return std::make_unique<SupportEngine>(question.system);
}

std::unique_ptr<Engine> start_zonotopes(const Question& question) {
  return suits_flowpipes(question.system) ? std::make_unique<ZonotopeEngine>(question.system) : nullptr;
}

}  // namespace quasar
