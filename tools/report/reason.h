// Says why a player has its arm, from the comparisons that the result rests on.

#ifndef TOOLS_REPORT_REASON_H_
#define TOOLS_REPORT_REASON_H_

#include <string>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "stablemate/v1/service.pb.h"
#include "tools/report/result_words.h"

namespace stablemate {

// A key that sorts the closest comparisons first: the open ones before the sure
// ones, and then by the gap between the two means.
std::pair<bool, double> Closeness(const v1::Comparison& comparison);

// Collects a result's comparisons, and keeps only each player's closest one.
class Reasons {
 public:
  // Comparisons that an arm makes are ignored.
  void Add(const v1::Comparison& comparison);

  // A few words for a column of a table. The player must be matched.
  std::string Brief(const v1::Match& match, const MeanFormat& format) const;

  // The reason in whole sentences. The player may be unmatched.
  std::string Sentences(const v1::Match& match, const v1::Study& study,
                        const MeanFormat& format) const;

 private:
  struct PlayerComparisons {
    v1::Comparison closest;
    int count = 0;
    int open = 0;
  };

  absl::flat_hash_map<std::string, PlayerComparisons> by_player_;
};

}  // namespace stablemate

#endif  // TOOLS_REPORT_REASON_H_
