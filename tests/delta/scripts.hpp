// Answers to SMT-LIB scripts, from our solver and from others.
#pragma once

#include <gtest/gtest.h>
#include <unistd.h>

#include <array>
#include <cstdio>
#include <fstream>
#include <utility>

#include "quasar/delta/smt_solver.hpp"
#include "quasar/formats/smt2/reader.hpp"

namespace quasar::test {

/// The verdict of each `check-sat`.
inline std::vector<std::string> our_answers(const std::string& script, std::int64_t work = 20'000'000) {
  constexpr std::array names{"unsat", "delta-sat", "sat", "unknown"};
  const StopFlag stop;
  smt2::Reader reader(SourceText(script, "test.smt2"));
  std::vector<std::string> answers;
  while (const auto command = reader.next()) {
    Budget budget(stop, work);
    const auto result = delta::solve(reader.circuit(), command->assertions, Rational(1, 1000), budget);
    answers.emplace_back(names.at(static_cast<std::size_t>(result.verdict)));
  }
  return answers;
}

/// The lines that a program prints for the script, followed by its exit status if that is not zero.
inline std::vector<std::string> answers_of(const std::string& program, const std::string& script) {
  const std::string path = testing::TempDir() + "quasar-" + std::to_string(getpid()) + ".smt2";
  std::ofstream(path) << script;
  // NOLINTNEXTLINE(cert-env33-c): the tests name the program
  std::FILE* output = popen((program + " '" + path + "' 2>&1").c_str(), "r");
  std::vector<std::string> lines;
  std::string line;
  for (int byte = std::fgetc(output); byte != EOF; byte = std::fgetc(output)) {
    if (byte == '\n') {
      lines.push_back(std::exchange(line, ""));
    } else {
      line.push_back(static_cast<char>(byte));
    }
  }
  if (const int status = pclose(output); status != 0) lines.push_back("status " + std::to_string(status));
  std::remove(path.c_str());
  return lines;
}

}  // namespace quasar::test
