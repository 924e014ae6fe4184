// The pool that makes equal terms share one node.
#include "quasar/logic/term.hpp"

#include <algorithm>
#include <array>
#include <mutex>
#include <unordered_map>

#include "flat_delete.hpp"

namespace quasar {
namespace {

constexpr std::array<std::pair<Op, std::string_view>, 16> functions{{
    {Op::sqrt, "sqrt"},
    {Op::exp, "exp"},
    {Op::log, "log"},
    {Op::sin, "sin"},
    {Op::cos, "cos"},
    {Op::tan, "tan"},
    {Op::asin, "asin"},
    {Op::acos, "acos"},
    {Op::atan, "atan"},
    {Op::sinh, "sinh"},
    {Op::cosh, "cosh"},
    {Op::tanh, "tanh"},
    {Op::abs, "abs"},
    {Op::atan2, "atan2"},
    {Op::min, "min"},
    {Op::max, "max"},
}};

std::size_t mix(std::size_t seed, std::size_t value) {
  const std::uint64_t mixed = (seed ^ (value + 0x9e3779b97f4a7c15U)) * 0xbf58476d1ce4e5b9U;
  return mixed ^ (mixed >> 31U);
}

std::size_t mix(std::size_t seed, const mpz_class& value) {
  seed = mix(seed, static_cast<std::size_t>(sgn(value)));
  for (std::size_t limb = 0; limb < mpz_size(value.get_mpz_t()); ++limb) {
    seed = mix(seed, mpz_getlimbn(value.get_mpz_t(), static_cast<mp_size_t>(limb)));
  }
  return seed;
}

bool is_total_operation(Op op, std::span<const Term> operands, long parameter) {
  switch (op) {
    case Op::integer_power: return parameter >= 0;
    case Op::divide: return operands[1].is_rational() && operands[1].value() != 0;
    case Op::sqrt:
    case Op::log: return operands[0].is_rational() && operands[0].value() > 0;
    case Op::tan:
    case Op::asin:
    case Op::acos:
    case Op::real_power:
    case Op::atan2: return false;
    default: return true;
  }
}

}  // namespace

struct Term::Node {
  Op op;
  std::vector<Term> operands;
  long parameter;
  Rational value;
  std::size_t hash = 0;
  std::size_t depth = 0;
  bool ground = true;
  bool total = true;
  mutable const Node* next_dead = nullptr;
};

class Term::Pool {
 public:
  /// Never destroyed, because static terms may outlive any other static.
  static Pool& instance() {
    static Pool* const pool = new Pool;
    return *pool;
  }

  std::shared_ptr<const Node> intern(Node node) {
    const std::lock_guard lock(mutex_);
    for (auto [entry, end] = nodes_.equal_range(node.hash); entry != end; ++entry) {
      const Node& known = *entry->second.node;
      if (known.op != node.op || known.parameter != node.parameter || known.operands != node.operands ||
          known.value != node.value) {
        continue;
      }
      if (auto shared = entry->second.owner.lock()) return shared;
    }
    std::shared_ptr<const Node> shared(new Node(std::move(node)),
                                       [this](const Node* dead) { release(dead); });
    nodes_.emplace(shared->hash, Entry{shared.get(), shared});
    return shared;
  }

 private:
  struct Entry {
    const Node* node;
    std::weak_ptr<const Node> owner;
  };

  void release(const Node* node) {
    // Freed after the lock is let go, since its operands may be released in turn.
    const std::unique_ptr<const Node, void (*)(const Node*)> dead(node, flat_delete<Node>);
    const std::lock_guard lock(mutex_);
    const auto [first, end] = nodes_.equal_range(node->hash);
    const auto entry =
        std::find_if(first, end, [node](const auto& known) { return known.second.node == node; });
    if (entry != end) nodes_.erase(entry);
  }

  std::recursive_mutex mutex_;
  std::unordered_multimap<std::size_t, Entry> nodes_;
};

Term Term::make(Op op, std::vector<Term> operands, long parameter, const Rational& value) {
  Node node{op, std::move(operands), parameter, value};
  node.hash = mix(mix(static_cast<std::size_t>(op), static_cast<std::size_t>(parameter)), value.get_num());
  node.hash = mix(node.hash, value.get_den());
  node.ground = op != Op::variable;
  node.total = is_total_operation(op, node.operands, parameter);
  for (const Term& operand : node.operands) {
    node.hash = mix(node.hash, operand.hash());
    node.depth = std::max(node.depth, operand.depth() + 1);
    node.ground = node.ground && operand.is_ground();
    node.total = node.total && operand.is_total();
  }
  return Term(Pool::instance().intern(std::move(node)));
}

Term::Term(const Rational& value) : Term(make(Op::constant, {}, 0, value)) {}
Term Term::pi() { return make(Op::pi, {}); }
Term Term::variable(std::size_t index) { return make(Op::variable, {}, static_cast<long>(index)); }

Op Term::op() const { return node_->op; }
std::span<const Term> Term::operands() const { return node_->operands; }
const Rational& Term::value() const { return node_->value; }
std::size_t Term::index() const { return static_cast<std::size_t>(node_->parameter); }
int Term::exponent() const { return static_cast<int>(node_->parameter); }
bool Term::is_ground() const { return node_->ground; }
bool Term::is_total() const { return node_->total; }
std::size_t Term::depth() const { return node_->depth; }
std::size_t Term::hash() const { return node_->hash; }

Term Term::with_operands(std::span<const Term> replaced) const {
  if (std::ranges::equal(replaced, operands())) return *this;
  if (op() == Op::integer_power) return pow(replaced[0], exponent());
  // An exponent that merely takes a whole value does not make the power defined for negative bases.
  if (op() == Op::real_power && replaced[1].is_rational() && replaced[1].value().get_den() == 1) {
    return make(op(), {replaced[0], replaced[1]});
  }
  return arity(op()) == 1 ? apply(op(), replaced[0]) : apply(op(), replaced[0], replaced[1]);
}

std::string_view function_name(Op op) {
  const auto* const entry = std::ranges::find(functions, op, &std::pair<Op, std::string_view>::first);
  return entry == functions.end() ? "" : entry->second;
}

std::optional<Op> function_named(std::string_view name) {
  const auto* const entry = std::ranges::find(functions, name, &std::pair<Op, std::string_view>::second);
  return entry == functions.end() ? std::nullopt : std::optional(entry->first);
}

}  // namespace quasar
