// Turns a prior that is given by name, as `Market.prior_entries`, into the
// engine's form, which lists it in the order of each arm's ranking.

#ifndef SERVICE_API_PRIOR_ENTRIES_H_
#define SERVICE_API_PRIOR_ENTRIES_H_

#include "absl/status/status.h"
#include "engine/market/market.h"
#include "stablemate/v1/market.pb.h"

namespace stablemate {

// Writes the entries into the arms of `spec`. An entry for a pair that is not
// allowed is left out. Returns InvalidArgument with one of these codes:
//
//   prior_unknown_player   The market has no such player.
//   prior_unknown_arm      The market has no such arm.
//   prior_repeated         A pair has two entries.
//   prior_in_two_forms     There are entries, and an arm has a prior already.
absl::Status AddPriorEntries(
    const google::protobuf::RepeatedPtrField<v1::PriorEntry>& entries,
    MarketSpec& spec);

}  // namespace stablemate

#endif  // SERVICE_API_PRIOR_ENTRIES_H_
