// The layouts that a table's headings and cells allow, and how likely each is.

#ifndef TOOLS_FILES_LAYOUTS_PROPOSALS_H_
#define TOOLS_FILES_LAYOUTS_PROPOSALS_H_

#include <vector>

#include "absl/status/statusor.h"
#include "tools/files/layouts/columns.h"
#include "tools/files/layouts/layout.h"
#include "tools/files/layouts/pair_file.h"

namespace stablemate {

// A layout's merit says how likely it is. One with a merit below kPossible is
// chosen only if another file's names support it, or the user asks for it.
inline constexpr double kNamed = 3;     // The headings say so.
inline constexpr double kUsual = 2;     // A matrix with players down.
inline constexpr double kPossible = 1;  // The cells suggest it.

inline constexpr double kHasSeats =
    2;  // Added if the rows, being arms, have capacities.

struct Proposal {
  Layout layout;
  double merit = 0;
  // Whether no other shape is in question. If the table cannot be read in this
  // way, that is an error in the table.
  bool sure = false;
};

// Each of these adds the layouts of one shape to `proposals`. An error means
// that the table is wrong in any layout.
absl::Status ProposePairs(Table& table, const Columns& columns,
                          const PairRules& rules,
                          std::vector<Proposal>& proposals);
absl::Status ProposeLists(const Table& table, const Columns& columns, Role role,
                          std::vector<Proposal>& proposals);
void ProposeColumnLists(const Table& table, const Columns& columns,
                        std::vector<Proposal>& proposals);
void ProposeMatrices(const Table& table, const Columns& columns, Role role,
                     std::vector<Proposal>& proposals);

// Adds a copy of `proposal` for each of `eligible` as the column that names the
// rows, or only for the one that is headed or flagged as `side`.
void ProposeNames(const Columns& columns, Side side, std::vector<int> eligible,
                  const Proposal& proposal, std::vector<Proposal>& proposals);
// Adds copies whose unnamed rows or columns are numbered from 1 and from 0.
void ProposeNumbered(Proposal proposal, std::vector<Proposal>& proposals);

// Whether the headings of `cells` are one word with successive numbers.
bool IsSeries(const Columns& columns, const std::vector<int>& cells);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_PROPOSALS_H_
