#include "quasar/logic/as_written.hpp"

#include <utility>

namespace quasar {
namespace {

thread_local Kept current = Kept::nothing;

}  // namespace

AsWritten::AsWritten(Kept kept) : outer_(std::exchange(current, kept)) {}
AsWritten::~AsWritten() { current = outer_; }
Kept AsWritten::kept() { return current; }

}  // namespace quasar
