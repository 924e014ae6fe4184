// Quasar as a library: load or build a hybrid system, decide its safety, and check the certificate.
//
// Nothing here prints or exits, and every call leaves the caller's floating-point settings as they were.
// Calls may run on several threads at once, also on one model.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <stdexcept>
#include <stop_token>
#include <string>
#include <vector>

namespace quasar {
inline namespace api {

/// Bad input. `what()` gives the place and a remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Names of a model's constants, each with a term that replaces its value.
using Constants = std::map<std::string, std::string>;

/// A hybrid system with an unsafe set. It never changes, and copies are cheap.
class Model {
 public:
  /// The extension gives the format: `.drh`, `.hs`, or otherwise `.ha`.
  [[nodiscard]] static Model load(const std::string& path, const Constants& constants = {});
  /// `name` gives the format in the same way, and appears in errors.
  [[nodiscard]] static Model parse(const std::string& text, const std::string& name = "model.ha",
                                   const Constants& constants = {});

  /// The state variables and parameters, in the order of `Point::state`.
  [[nodiscard]] std::vector<std::string> variables() const;
  /// The inputs, in the order of `Point::inputs`.
  [[nodiscard]] std::vector<std::string> inputs() const;

 private:
  friend struct ModelAccess;
  struct Contents;
  explicit Model(std::shared_ptr<const Contents> contents) : contents_(std::move(contents)) {}

  std::shared_ptr<const Contents> contents_;
};

/// Terms and formulas are written as in the `.ha` language, so that numbers stay exact. A name is declared
/// before it is used.
class ModelBuilder {
 public:
  ModelBuilder& variable(const std::string& name, const std::string& low, const std::string& high);
  ModelBuilder& parameter(const std::string& name, const std::string& low, const std::string& high);
  ModelBuilder& input(const std::string& name, const std::string& low, const std::string& high);
  ModelBuilder& mode(const std::string& name, const std::string& flow, const std::string& invariant = "true");
  ModelBuilder& jump(const std::string& source, const std::string& target, const std::string& guard,
                     const std::string& reset = "true");
  ModelBuilder& initial(const std::string& mode, const std::string& states);
  ModelBuilder& unsafe(const std::string& mode, const std::string& states);

  /// The line of an error is the number of the call that caused it.
  [[nodiscard]] Model build() const;

 private:
  ModelBuilder& add(const std::string& pattern, const std::vector<std::string>& arguments);

  std::string text_;
};

struct Limits {
  std::optional<double> seconds;
  /// Of the whole process. By default, half of the machine's memory.
  std::optional<std::size_t> mebibytes;
  /// By default, all cores.
  std::optional<int> threads;
  /// Cancels the call from any thread.
  std::stop_token cancel;
};

/// Approximate: the certificate describes the exact run.
struct Point {
  double time = 0;
  std::vector<double> state;
  /// The values that hold from this point to the next.
  std::vector<double> inputs{};
};

struct Flow {
  std::string mode;
  std::vector<Point> points;
};

/// Something in the model that is probably not meant, such as an empty Init. It changes no verdict.
struct Warning {
  /// Such as "empty-init", "empty-unsafe", "leaves-range" or "blocked".
  std::string kind;
  std::string text;
};

struct Result {
  enum Verdict : unsigned char { unknown, safe, unsafe };

  Verdict verdict = unknown;
  /// For `unknown`: what ran out.
  std::string reason;
  /// For `safe` and `unsafe`: the proof, as `check` and `quasar check` read it.
  std::string certificate;
  /// For `unsafe`: the run, one element for each flow.
  std::vector<Flow> trace;
  std::vector<Warning> warnings{};
};

/// Can any run, of any length, reach the unsafe set? Without limits, this need not end on a model that is
/// not robust.
[[nodiscard]] Result verify(const Model& model, const Limits& limits = {});

struct Check {
  enum Verdict : unsigned char { unknown, valid, invalid };

  Verdict verdict = unknown;
  /// What the certificate claims: "safe", "unsafe" or "sat".
  std::string claim;
  /// Unless it is valid: what fails, or what ran out.
  std::string reason;
};

/// Replays a certificate, trusting nothing in it. Throws `Error` if the text is not a certificate at all.
[[nodiscard]] Check check(const Model& model, const std::string& certificate, const Limits& limits = {});

}  // namespace api
}  // namespace quasar
