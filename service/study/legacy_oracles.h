// LegacyOracles remembers the oracles of release 0.1.0 that have attached to
// one study. Such an oracle keeps the names that it received first, so it must
// never be sent a trial of a player or an arm that joined later. Use it only on
// the study's strand.

#ifndef SERVICE_STUDY_LEGACY_ORACLES_H_
#define SERVICE_STUDY_LEGACY_ORACLES_H_

#include <cstddef>
#include <map>
#include <string>

namespace stablemate {

// How many of a market's players and arms an oracle knows by name.
struct KnownNames {
  int players = 0;
  int arms = 0;

  bool operator==(const KnownNames&) const = default;
};

class LegacyOracles {
 public:
  // Returns the names that this oracle knew when it first attached. If this is
  // the first time, they are `present`.
  KnownNames Attach(const std::string& oracle_id, KnownNames present) {
    constexpr size_t kMostRemembered = 1000;
    if (known_.size() == kMostRemembered) known_.erase(known_.begin());
    return known_.try_emplace(oracle_id, present).first->second;
  }

  bool empty() const { return known_.empty(); }

 private:
  std::map<std::string, KnownNames> known_;  // By oracle id.
};

}  // namespace stablemate

#endif  // SERVICE_STUDY_LEGACY_ORACLES_H_
