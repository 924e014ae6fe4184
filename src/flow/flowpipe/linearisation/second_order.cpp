// The part of `Linearisation` that writes each error as a product of two linear functions, plus a rest.
#include "linearisation.hpp"

namespace quasar {

// An operand less its middle is p + r, where p is linear in s and the small r holds earlier errors. Then
// (p + r) (p' + r') = p p' + r (p' + r') + r' p.
Interval Linearisation::second_order_rest(std::size_t index, const std::array<Expansion, 2>& operands,
                                          const std::array<Interval, 2>& ranges, bool chooses) {
  AffineSplit::Operation& operation = split_.operations[index];
  SecondOrder& order = second_orders_[index];
  if (chooses)
    order.weight = operation.curve                ? operation.curve->weight(ranges[0])
                   : operation.op == Op::multiply ? 1
                                                  : 0;
  const std::array<double, 2>& slopes = operation_slopes_[index];
  std::array<Interval, 2> middles{Interval(slopes[1]), Interval(slopes[0])};
  std::array<Interval, 2> distances;
  std::array<Interval, 2> rests;
  if (chooses && operation.curve) curve_middles_[index] = ranges[0].midpoint();
  for (std::size_t k = 0; k < 2; ++k) {
    const std::size_t operand = operation.curve ? 0 : k;
    const double* const row = operand_rows_.row(operand);
    if (chooses) order.factors[k].assign(row, row + split_.arguments);
    if (operation.curve) middles[k] = Interval(curve_middles_[index]);
    distances[k] = ranges[operand] - middles[k];
    rests[k] = operands[operand].offset - middles[k];
    for (std::size_t s = 0; s < split_.arguments + index; ++s) {
      if (row[s] != 0)
        rests[k] += Interval(row[s]) * (s < split_.arguments ? Interval(origin_[s]) : symbols_[s]);
    }
  }
  if (order.weight == 0) return {};
  const Interval cross = rests[0] * distances[1] + rests[1] * (distances[0] - rests[0]);
  if (!operation.curve) return cross - middles[0] * middles[1];
  return Interval(order.weight) * cross +
         operation.curve->deviation(ranges[0], {slopes[0], order.weight, curve_middles_[index]});
}

Interval Linearisation::range_from_origin(std::span<const double> direction, const Sweep& sweep,
                                          Spread& scratch) const {
  std::vector<double> row(symbols_.size());
  Expansion expansion;
  for (std::size_t s = 0; s < direction.size(); ++s) {
    row[s] = direction[s];
    expansion.offset -= Interval(direction[s]) * Interval(origin_[s]);
    expansion.size += std::abs(direction[s]) * sizes_[s];
  }
  if (!(expansion.size <= largest_magnitude)) return Interval::entire();
  project(row.data(), expansion, sweep, scratch);
  return scratch.range();
}

std::vector<double> Linearisation::distances_from_origin() const {
  std::vector<double> distances(origin_.size());
  for (std::size_t s = 0; s < distances.size(); ++s)
    distances[s] = (values_[s] - Interval(origin_[s])).magnitude();
  return distances;
}

}  // namespace quasar
