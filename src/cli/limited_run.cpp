#include "limited_run.hpp"

#include <tbb/global_control.h>

#include <csignal>
#include <cstdio>

#include "quasar/formats/output_file.hpp"

namespace quasar::cli {
namespace {

StopFlag interrupted;

extern "C" void note_interrupt(int /*signal*/) { interrupted.raise(); }

int exit_code(std::string_view verdict) {
  if (verdict == "unknown") return exit_unknown;
  return verdict == "unsafe" || verdict == "sat" || verdict == "delta-sat" || verdict == "invalid" ||
                 verdict == "refuted"
             ? exit_fails
             : exit_holds;
}

}  // namespace

struct LimitedRun::ThreadLimit {
  explicit ThreadLimit(std::size_t threads)
      : control(tbb::global_control::max_allowed_parallelism, threads) {}

  tbb::global_control control;
};

LimitedRun::LimitedRun(const RunSettings& settings)
    : json_(settings.json),
      threads_(settings.threads ? std::make_unique<ThreadLimit>(*settings.threads) : nullptr),
      watchdog_(settings.limits, &interrupted, [this] {
        const std::lock_guard lock(mutex_);
        if (work_ended_) return;
        fallback_.verdict = "unknown";
        fallback_.meaning = reason_or("");
        print_and_exit(fallback_);
      }) {
  std::signal(SIGINT, note_interrupt);
  std::signal(SIGTERM, note_interrupt);
}

LimitedRun::~LimitedRun() = default;

LoadedModel LimitedRun::with_warnings(LoadedModel model) {
  const std::lock_guard lock(mutex_);
  warnings_ = model.warnings;
  return model;
}

void LimitedRun::set_fallback(Answer answer) {
  const std::lock_guard lock(mutex_);
  fallback_ = std::move(answer);
}

void LimitedRun::end_work() {
  const std::lock_guard lock(mutex_);
  work_ended_ = true;
}

void LimitedRun::finish(const Answer& answer) {
  end_work();
  print_and_exit(answer);
}

void LimitedRun::perform(const std::function<void()>& work) {
  try {
    work();
  } catch (const std::bad_alloc&) {
    end_work();
    fallback_.verdict = "unknown";
    fallback_.meaning = "the machine's memory ran out";
    print_and_exit(fallback_);
  }
  throw std::logic_error("a command gave no answer");
}

void LimitedRun::print_and_exit(Answer answer) const {
  if (!warnings_.empty()) {
    if (!answer.warnings) answer.warnings.emplace();
    answer.warnings->insert(answer.warnings->begin(), warnings_.begin(), warnings_.end());
  }
  std::fputs(warnings_text(answer).c_str(), stderr);
  try {
    write_file("-",
               json_ ? answer_json(answer, watchdog_.seconds()) : answer_text(answer, watchdog_.seconds()));
  } catch (const OutputError& error) {
    std::fprintf(stderr, "%s\n", error.what());
    std::_Exit(exit_bad_input);
  }
  std::_Exit(exit_code(answer.verdict));
}

std::function<int()> under_limits(const RunSettings* limits, std::function<void(LimitedRun&)> work) {
  return [limits, work = std::move(work)]() -> int {
    LimitedRun run(*limits);
    run.perform([&] { work(run); });
  };
}

}  // namespace quasar::cli
