// Follows one piece of Init with one choice of settings, and finds anchors for it on the way.
#pragma once

#include <variant>

#include "anchor_trial.hpp"
#include "quasar/verify/flowpipe/flowpipe_search.hpp"
#include "settling_watch.hpp"

namespace quasar {

class PieceAttempt {
 public:
  struct Failure {
    LostEnclosure loss;
    /// For each variable, how much cutting the piece along it may help. Negative if that cannot help.
    std::vector<double> blame;
    /// Around the centres that the flowpipe had.
    Box travel;
    /// Whether only an anchor was lacking.
    bool has_settled = false;
  };
  using Result = std::variant<FlowpipeRecipe, Failure>;

  /// Anchors that it proves are added to `proof`. That and the modes must outlive the attempt.
  PieceAttempt(CompiledModes& modes, InitialPart part, FlowpipeSettings settings, FlowpipeProof& proof);

  /// Returns nothing if the budget ends first.
  [[nodiscard]] std::optional<Result> advance(Budget& budget);

 private:
  void start();
  [[nodiscard]] std::optional<Result> advance_piece(std::int64_t& work);
  [[nodiscard]] std::optional<Result> advance_trial(std::int64_t& work);
  [[nodiscard]] Failure failure_of(const Flowpipe& pipe, double start_time) const;

  CompiledModes* modes_;
  FlowpipeDuty duty_;
  FlowpipeProof* proof_;
  FlowpipeRecipe recipe_;
  std::unique_ptr<Flowpipe> pipe_;
  SettlingWatch watch_;
  Box travel_;

  std::optional<AnchorTrial> trial_;
  bool is_firm_ = false;
  int failed_trials_ = 0;
  int anchors_found_ = 0;
  std::size_t moves_at_anchor_ = 0;
};

}  // namespace quasar
