// Conversions between the API's protobuf messages and the engine's types.

#ifndef SERVICE_API_CONVERT_H_
#define SERVICE_API_CONVERT_H_

#include <cstdint>
#include <memory>

#include "absl/status/statusor.h"
#include "engine/algorithm/algorithm.h"
#include "engine/algorithm/settings.h"
#include "engine/learner/learner.h"
#include "engine/market/market.h"
#include "stablemate/v1/market.pb.h"
#include "stablemate/v1/study.pb.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

// Returns InvalidArgument if a ranking names an unknown player.
// Market::Create() checks the rest.
absl::StatusOr<MarketSpec> FromProto(const v1::Market& market);
// FromProto() followed by Market::Create().
absl::StatusOr<std::shared_ptr<const Market>> MakeMarket(
    const v1::Market& market);
// The message gives each ranking as player indices, not as names.
v1::Market ToProto(const Market& market);

// Fills in the defaults. InvalidArgument for settings that are not valid.
absl::StatusOr<Settings> FromProto(const v1::Settings& settings);
v1::Settings ToProto(Settings settings);

// The entry of the algorithm that a study's settings name. If this release does
// not know the algorithm, the entry is blank.
const Algorithm& AlgorithmOf(const v1::Settings& settings);

// Sets `stop_reason`, and the `status` that follows from it.
void SetStopReason(v1::StopReason reason, v1::Progress& progress);
Progress FromProto(const v1::Progress& progress);
v1::Progress ToProto(const Progress& progress);

// Sets the settings, the range of rewards that they accept, and the API level.
void SetSettings(const Settings& settings, v1::Study& study);
// Sets the numbers of players, arms and pairs.
void SetSizes(const Market& market, v1::Study& study);
// A new message after SetSettings() and SetSizes().
v1::Study ToStudyProto(const Market& market, const Settings& settings);

// What one trial gave.
struct TrialOutcome {
  int64_t batch = 0;
  PlayerId player = 0;
  ArmId arm = 0;
  int64_t number = 0;  // How many trials of the same pair came before it.
  double reward = 0;
  double arm_reward = 0;  // Used only in a two-sided study.
  bool missing = false;
};

// Adds the trial to `report`, and sets the report's batch.
void AddToReport(const TrialOutcome& trial, bool two_sided, v1::Report& report);

// The player's place in `matching`, without estimates.
v1::Match ToMatchProto(const Market& market, const Matching& matching,
                       PlayerId player);
v1::Estimate ToProto(const Estimate& estimate);
// The message has no estimates.
v1::Comparison ToProto(const Market& market, const Comparison& comparison);

}  // namespace stablemate

#endif  // SERVICE_API_CONVERT_H_
