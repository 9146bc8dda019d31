// The assignment problem by shortest augmenting paths (Jonker and Volgenant), on a sparse graph. Read it as a
// market: a column has a price, and every row holds the column whose gain most exceeds its price, or none.
#include "evaluation/scores/matching.hpp"

#include <algorithm>
#include <functional>
#include <limits>
#include <utility>
#include <vector>

namespace dvmt {
namespace {

class Matcher {
 public:
  Matcher(std::span<const Pairing> pairings, std::size_t columns) : columns_(columns) {
    while (!pairings.empty()) {
      std::size_t count = 1;
      while (count < pairings.size() && pairings[count].row == pairings.front().row) ++count;
      rows_.push_back({pairings.first(count)});
      pairings = pairings.subspan(count);
    }
  }

  std::vector<Pairing> solve() {
    for (Row& row : rows_) seat(row);
    std::vector<Pairing> held;
    held.reserve(rows_.size());
    for (const Row& row : rows_) {
      if (row.held != nullptr) held.push_back(*row.held);
    }
    return held;
  }

 private:
  static constexpr double unreached = std::numeric_limits<double>::infinity();

  struct Row {
    std::span<const Pairing> choices;
    const Pairing* held = nullptr;
  };
  struct Column {
    double price = 0;
    Row* holder = nullptr;
    /// In the current search: the least loss at which a row would move here, and that move.
    double loss = unreached;
    Row* bidder = nullptr;
    const Pairing* bid = nullptr;
    bool settled = false;
  };

  double profit(const Pairing& pairing) const { return pairing.gain - columns_[pairing.column].price; }

  /// `loss` is that of the chain of moves which would leave the row with nothing.
  void bid_for_choices(Row& row, double loss) {
    for (const Pairing& choice : row.choices) {
      Column& column = columns_[choice.column];
      if (column.settled || loss - profit(choice) >= column.loss) continue;
      if (column.loss == unreached) reached_.push_back(&column);
      column.loss = loss - profit(choice);
      column.bidder = &row;
      column.bid = &choice;
      frontier_.emplace_back(column.loss, choice.column);
      std::ranges::push_heap(frontier_, std::greater{});
    }
  }

  /// Finds the cheapest chain of moves that ends at a free column or with a row that gives its own up.
  void seat(Row& newcomer) {
    double least_loss = 0;
    Row* loser = &newcomer;
    Column* last = nullptr;
    bid_for_choices(newcomer, 0);
    while (!frontier_.empty() && frontier_.front().first < least_loss) {
      Column& column = columns_[frontier_.front().second];
      std::ranges::pop_heap(frontier_, std::greater{});
      frontier_.pop_back();
      if (std::exchange(column.settled, true)) continue;
      const double loss = column.loss + (column.holder != nullptr ? profit(*column.holder->held) : 0);
      if (loss < least_loss) {
        least_loss = loss;
        loser = column.holder;
        last = &column;
      }
      if (column.holder != nullptr) bid_for_choices(*column.holder, loss);
    }

    if (loser != nullptr) loser->held = nullptr;
    while (last != nullptr) {
      last->holder = last->bidder;
      const Pairing* vacated = std::exchange(last->holder->held, last->bid);
      last = vacated != nullptr ? &columns_[vacated->column] : nullptr;
    }
    for (Column* column : reached_) {
      *column = {column->price + std::max(0.0, least_loss - column->loss), column->holder};
    }
    reached_.clear();
    frontier_.clear();
  }

  std::vector<Row> rows_;
  std::vector<Column> columns_;
  std::vector<Column*> reached_;
  std::vector<std::pair<double, std::uint32_t>> frontier_;
};

}  // namespace

double best_total_gain(std::span<const Pairing> pairings, std::size_t columns) {
  double total = 0;
  for (const Pairing& pairing : best_pairings(pairings, columns)) total += pairing.gain;
  return total;
}

std::vector<Pairing> best_pairings(std::span<const Pairing> pairings, std::size_t columns) {
  return Matcher(pairings, columns).solve();
}

}  // namespace dvmt
