// Which nodes of a round's graph can reach a bad one.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace quasar {

/// Edge k leads from sources[k] to targets[k].
struct Edges {
  std::vector<std::uint32_t> sources;
  std::vector<std::uint32_t> targets;
};

/// For each node, the next on a shortest path to a bad one: itself if it is bad, and UINT32_MAX if there
/// is no such path. Consumes the edges.
[[nodiscard]] std::vector<std::uint32_t> paths_to_bad(std::size_t nodes, Edges edges,
                                                      std::span<const std::uint32_t> bad);

}  // namespace quasar
