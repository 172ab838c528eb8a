// A LayoutSearch works out how a file of preferences is laid out, and reads it.
//
//   ASSIGN_OR_RETURN(auto market, LayoutSearch::Open(file, rules, hints));
//   ...
//   RETURN_IF_ERROR(ChooseLayouts(market, &means, remarks));
//   ASSIGN_OR_RETURN(PairFile pairs, market.Read(remarks));
//
// Every layout that the headings allow is tried on the file's first rows. Of
// those that can be read, the best is chosen by its merit (see proposals.h) and
// by how well its names agree with those of another file.

#ifndef TOOLS_FILES_LAYOUTS_LAYOUT_SEARCH_H_
#define TOOLS_FILES_LAYOUTS_LAYOUT_SEARCH_H_

#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "absl/status/statusor.h"
#include "tools/files/layouts/pair_file.h"
#include "tools/files/layouts/proposals.h"
#include "tools/files/layouts/remarks.h"

namespace stablemate {

// The NameKeys that one reading of a file finds.
struct NameSets {
  NameSets() = default;
  NameSets(std::span<const std::string> player_names,
           std::span<const std::string> arm_names, bool whole);

  absl::flat_hash_set<std::string> players;
  absl::flat_hash_set<std::string> arms;
  bool whole = false;  // If not, there may be more.
};

struct Candidate : Proposal {
  NameSets names;
  double support = 0;   // What a third file adds to the merit.
  bool faulty = false;  // Reading the sample in this way fails.
};

struct LayoutSearch {
  static absl::StatusOr<LayoutSearch> Open(TextFile file, PairRules rules,
                                           ReadingHints hints);

  // Reads the whole file in the chosen layout, and decides whether its lower or
  // higher numbers are better. Call it only once.
  absl::StatusOr<PairFile> Read(Remarks& remarks);

  Table table;
  PairRules rules;
  ReadingHints hints;
  std::vector<Candidate> candidates;  // At least one.
  Layout layout;                      // The chosen one.
};

// The message for a file that fits no layout. It lists the file's columns.
Message NoLayout(const LayoutSearch& search);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_LAYOUT_SEARCH_H_
