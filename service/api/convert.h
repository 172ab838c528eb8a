// The one place where messages become engine types and back.

#ifndef SERVICE_API_CONVERT_H_
#define SERVICE_API_CONVERT_H_

#include <memory>

#include "absl/status/statusor.h"
#include "engine/algorithm/settings.h"
#include "engine/learner/learner.h"
#include "engine/market/market.h"
#include "stablemate/v1/market.pb.h"
#include "stablemate/v1/study.pb.h"

namespace stablemate {

// InvalidArgument if a ranking names an unknown player. Market::Create checks
// the rest.
absl::StatusOr<MarketSpec> FromProto(const v1::Market& market);
// Both of those steps.
absl::StatusOr<std::shared_ptr<const Market>> MakeMarket(
    const v1::Market& market);
// With rankings as indices.
v1::Market ToProto(const Market& market);

// Fills in the defaults. InvalidArgument for settings that are not valid.
absl::StatusOr<Settings> FromProto(const v1::Settings& settings);
v1::Settings ToProto(Settings settings);

Progress FromProto(const v1::Progress& progress);
v1::Progress ToProto(const Progress& progress);

// Sets the settings, and the accepted rewards that follow from them.
void SetSettings(const Settings& settings, v1::Study& study);
void SetSizes(const Market& market, v1::Study& study);
// A study with both of those set.
v1::Study ToStudyProto(const Market& market, const Settings& settings);

// The player's place in `matching`, without estimates.
v1::Match ToMatchProto(const Market& market, const Matching& matching,
                       PlayerId player);
v1::Estimate ToProto(const Estimate& estimate);
// Without estimates.
v1::Comparison ToProto(const Market& market, const Comparison& comparison);

}  // namespace stablemate

#endif  // SERVICE_API_CONVERT_H_
