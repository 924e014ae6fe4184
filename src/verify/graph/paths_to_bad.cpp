#include "quasar/verify/graph/paths_to_bad.hpp"

#include <boost/graph/breadth_first_search.hpp>
#include <boost/graph/compressed_sparse_row_graph.hpp>

namespace quasar {

std::vector<std::uint32_t> paths_to_bad(std::size_t nodes, Edges edges, std::span<const std::uint32_t> bad) {
  using Graph = boost::compressed_sparse_row_graph<boost::directedS, boost::no_property, boost::no_property,
                                                   boost::no_property, std::uint32_t, std::size_t>;
  const Graph reversed(boost::construct_inplace_from_sources_and_targets, edges.targets, edges.sources,
                       static_cast<std::uint32_t>(nodes));
  edges = {};

  std::vector<std::uint32_t> next(nodes, UINT32_MAX);
  for (const std::uint32_t node : bad) next[node] = node;
  std::vector<boost::default_color_type> colours(nodes, boost::white_color);
  boost::queue<std::uint32_t> queue;
  boost::breadth_first_visit(
      reversed, bad.begin(), bad.end(), queue,
      boost::make_bfs_visitor(boost::record_predecessors(next.data(), boost::on_tree_edge())),
      colours.data());
  return next;
}

}  // namespace quasar
