// The environment's messages, to and from the types of this folder. Every
// refusal is InvalidArgument and names its cause.

#ifndef TOOLS_HARNESS_ENVIRONMENT_MESSAGES_H_
#define TOOLS_HARNESS_ENVIRONMENT_MESSAGES_H_

#include <cstdint>
#include <memory>
#include <vector>

#include "absl/status/statusor.h"
#include "stablemate/v1/environment.pb.h"
#include "tools/harness/environment/episode.h"

namespace stablemate {

// ResourceExhausted unless a table of the market fits a message.
absl::Status CheckFitsMessage(int64_t players, int64_t arms);

// A problem, ready to be played.
struct Run {
  std::shared_ptr<const Problem> problem;
  uint64_t seed = 0;
  std::vector<int64_t> checkpoints;
};

// `own` is the server's own problem, or null.
absl::StatusOr<Run> FromProto(const v1::Problem& message,
                              const std::shared_ptr<const Problem>& own);

// A possible matching.
absl::StatusOr<Matching> FromProto(const Market& market,
                                   const v1::Assignment& matching);
// What Episode::Play() takes.
absl::StatusOr<Matching> FromProto(const Problem& problem,
                                   const v1::Move& move);
absl::StatusOr<Matching> Solve(const Problem& problem,
                               const v1::ScoreTables& scores, Side proposers);

v1::Assignment ToProto(const Market& market, const Matching& matching);
v1::Score ToProto(const Market& market, const Score& score, uint64_t seed);
// All but the episode's id.
v1::ResetResponse Describe(const Run& run);
void WriteLastRound(const Episode& episode, v1::RoundOutcome& outcome);
void WriteTruth(const Problem& problem, v1::DeclareResponse& response);

}  // namespace stablemate

#endif  // TOOLS_HARNESS_ENVIRONMENT_MESSAGES_H_
