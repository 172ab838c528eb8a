#include "tools/files/layouts/market_writer.h"

#include <algorithm>
#include <string>

#include "tools/files/tables/csv_writer.h"

namespace stablemate {

void WriteMarket(const Market& market, std::ostream& out) {
  bool has_capacities = false;
  size_t longest = 0;
  for (ArmId arm = 0; arm < market.num_arms(); ++arm) {
    has_capacities = has_capacities || market.capacity(arm) != 1;
    longest = std::max(longest, market.pairs_of_arm(arm).size());
  }
  CsvWriter csv(out);
  csv.Text("arm");
  if (has_capacities) csv.Text("capacity");
  for (size_t i = 1; i <= longest; ++i) csv.Text("choice " + std::to_string(i));
  csv.EndRow();
  for (ArmId arm = 0; arm < market.num_arms(); ++arm) {
    csv.Text(market.arm_name(arm));
    if (has_capacities) csv.Integer(market.capacity(arm));
    for (const PairId pair : market.pairs_of_arm(arm)) {
      csv.Text(market.player_name(market.player_of(pair)));
    }
    csv.EndRow();
  }
}

void WriteMeans(const Market& market, std::span<const double> means,
                std::ostream& out, std::span<const double> arm_means) {
  CsvWriter csv(out);
  csv.Text("player").Text("arm").Text("mean");
  if (!arm_means.empty()) csv.Text("arm_mean");
  csv.EndRow();
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    csv.Text(market.player_name(market.player_of(pair)))
        .Text(market.arm_name(market.arm_of(pair)))
        .Number(means[pair]);
    if (!arm_means.empty()) csv.Number(arm_means[pair]);
    csv.EndRow();
  }
}

}  // namespace stablemate
