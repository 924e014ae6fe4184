#include "engines.hpp"
#include "quasar/falsify/sample_search.hpp"
#include "quasar/model/mode_traits.hpp"

namespace quasar {
namespace {

class SampleEngine final : public Engine {
 public:
  explicit SampleEngine(const System& system)
      : system_(&system), has_room_(std::ranges::any_of(system.modes, has_loose_rate)) {}

  Progress advance(Budget& budget) override {
    if (!search_) search_.emplace(*system_);
    std::optional<Witness> witness = search_->advance(budget);
    has_found_ = witness.has_value();
    if (witness) return *std::move(witness);
    return budget.exhausted() ? Progress(Searching{}) : Exhausted{};
  }

  /// Straight segments need room in the rates.
  [[nodiscard]] double share(std::int64_t /*work*/) const override { return has_room_ ? 1.5 : 0.03; }

  void report(Findings& findings) const override {
    if (!has_found_) return;
    findings.level = search_->level();
    findings.cells = search_->points();
  }

 private:
  const System* system_;
  bool has_room_;
  bool has_found_ = false;
  std::optional<SampleSearch> search_;
};

}  // namespace

std::unique_ptr<Engine> start_samples(const Question& question) {
  return std::make_unique<SampleEngine>(question.system);
}

}  // namespace quasar
