#pragma once

#include <utility>

namespace quasar {

/// Deletes a node of a tree of any depth in constant stack: nodes that die meanwhile only join a list, which
/// is linked through their `next_dead`.
template <class Node>
void flat_delete(const Node* node) {
  thread_local const Node* waiting = nullptr;
  thread_local bool is_deleting = false;
  node->next_dead = std::exchange(waiting, node);
  if (std::exchange(is_deleting, true)) return;
  while (waiting != nullptr) delete std::exchange(waiting, waiting->next_dead);
  is_deleting = false;
}

}  // namespace quasar
