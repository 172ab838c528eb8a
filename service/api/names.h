// Sends a market's names to an oracle in parts, and finds the players that an
// oracle names as its own.

#ifndef SERVICE_API_NAMES_H_
#define SERVICE_API_NAMES_H_

#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/market/market.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

// The position reached in sending the names. It records the market's size at
// the start, so that agents who join between two parts cannot shift the later
// names.
struct NamesCursor {
  int64_t next = 0;  // Counts the players, and then the arms.
  int64_t players = 0;
  int64_t arms = 0;
};

// Writes one message's worth of names, and moves the cursor past them. Returns
// whether more are left.
bool DescribeNames(const Market& market, NamesCursor& cursor,
                   v1::Description& part);

// The players that one oracle serves.
class PlayerSet {
 public:
  // No names means every player. InvalidArgument for an unknown name.
  static absl::StatusOr<PlayerSet> Named(
      const Market& market,
      const google::protobuf::RepeatedPtrField<std::string>& names);

  bool contains(PlayerId player) const {
    return members_.empty() ||
           (player < std::ssize(members_) && members_[player]);
  }

  bool Overlaps(const PlayerSet& other) const;
  bool operator==(const PlayerSet&) const = default;

 private:
  std::vector<bool> members_;  // Empty for every player.
};

}  // namespace stablemate

#endif  // SERVICE_API_NAMES_H_
