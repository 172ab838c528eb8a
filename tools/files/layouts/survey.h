// Works out how a file of preferences is to be read, and reads it.
//
//   ASSIGN_OR_RETURN(Survey market, Survey::Open(file, rules, hints));
//   ...
//   RETURN_IF_ERROR(ChooseLayouts(market, &means, remarks));
//   ASSIGN_OR_RETURN(PairFile pairs, market.Read(remarks));
//
// Every layout that the headings allow is tried on the file's first rows. Those
// that can be read compete on their merit, and on how well their names agree
// with another file's.

#ifndef TOOLS_FILES_LAYOUTS_SURVEY_H_
#define TOOLS_FILES_LAYOUTS_SURVEY_H_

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

struct Survey {
  static absl::StatusOr<Survey> Open(TextFile file, PairRules rules,
                                     ReadingHints hints);

  // In the chosen layout, with the direction settled. Call it once.
  absl::StatusOr<PairFile> Read(Remarks& remarks);

  Table table;
  PairRules rules;
  ReadingHints hints;
  std::vector<Candidate> candidates;  // At least one.
  Layout layout;                      // The chosen one.
};

// The error for a file that shows no layout, with the columns that it has.
Message NoLayout(const Survey& survey);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_SURVEY_H_
