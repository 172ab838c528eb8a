#include "tools/files/layouts/proposals.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "tools/files/tables/cell_text.h"

namespace stablemate {

void ProposeNames(const Columns& columns, Side side, std::vector<int> eligible,
                  const Proposal& proposal, std::vector<Proposal>& proposals) {
  constexpr size_t kMostTried = 24;
  if (std::ranges::count(columns.absent, SideWord(side)) > 0)
    return ProposeNumbered(proposal, proposals);
  std::erase_if(eligible, [&](int i) { return columns[i].role == "ignore"; });
  if (const int named = columns.Find(SideWord(side)); named >= 0)
    eligible = {named};
  eligible.resize(std::min(eligible.size(), kMostTried));
  for (const int i : eligible) {
    const Column& column = columns[i];
    Proposal& added = proposals.emplace_back(proposal);
    added.layout.name = i;
    added.layout.names_other_side =
        added.layout.has_lists() && column.side == Opposite(side);
    std::erase(added.layout.cells, i);
    added.merit += (column.side == side ? 0.2 : 0) + (column.name ? 0.1 : 0);
    const bool is_index = column.counts_rows && !column.side && !column.name &&
                          (column.text.size() <= 1 || column.attribute ||
                           column.text == "...1" || column.text == "index");
    if (eligible.size() > 1 && (is_index || (column.attribute && !column.name)))
      added.merit -= 1.5;
    if (added.layout.cells.empty()) proposals.pop_back();
  }
}

void ProposeNumbered(Proposal proposal, std::vector<Proposal>& proposals) {
  proposals.push_back(proposal);
  proposal.layout.first_number = 0;
  proposals.push_back(proposal);
}

bool IsSeries(const Columns& columns, const std::vector<int>& cells) {
  std::string stem;
  int last = -1;
  for (const int i : cells) {
    std::string key = HeaderKey(columns[i].text);
    const auto digits = std::ranges::find_if(key, absl::ascii_isdigit);
    const auto end = std::find_if_not(digits, key.end(), absl::ascii_isdigit);
    int number = 0;
    if (!absl::SimpleAtoi(std::string(digits, end), &number)) return false;
    key.erase(digits, end);
    if (last < 0 ? number > 2 : key != stem || number - 1 != last) return false;
    stem = key;
    last = number;
  }
  return cells.size() > 1;
}

}  // namespace stablemate
