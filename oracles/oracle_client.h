// Serves a reward source to a study over the reward stream.
//
//   ASSIGN_OR_RETURN(v1::Progress end, ServeRewards(
//       {.connection = {.address = "127.0.0.1:7450"}, .study_id = "demo"},
//       [&](const auto& study, auto) { return MakeOracleFor(study); }));
//
// A source gives the same reward whenever a trial is asked, so the client keeps
// nothing between messages: after a reconnect it answers whatever it is sent.

#ifndef ORACLES_ORACLE_CLIENT_H_
#define ORACLES_ORACLE_CLIENT_H_

#include <chrono>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/base/message.h"
#include "oracles/connection_options.h"
#include "oracles/table_oracle.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

struct OracleOptions {
  ConnectionOptions connection;
  std::string study_id;
  std::vector<std::string> players;  // Empty for all.
  std::optional<v1::Lease> lease;    // For a worker of the pool.
  // Declares missing the trials of a pair that the source lacks, in place of
  // stopping with an error.
  bool missing_if_absent = false;
  // How long to go on reconnecting without making progress. A server that was
  // never reached gets only a few seconds, since the address may be wrong.
  std::chrono::duration<double> retry_for = std::chrono::seconds(60);
  // Told of each lost connection and each late answer.
  std::function<void(const Message&)> warn = [](const Message& /*warning*/) {};
};

// Called with the whole description, and again whenever the study has gained
// names. It then gets the table of the oracle that it made before, and else
// null.
using OracleFactory = std::function<absl::StatusOr<TableOracle>(
    const v1::Description&, const SourceTable*)>;

// Returns when the study stops running, or with the first error that a retry
// cannot mend.
absl::StatusOr<v1::Progress> ServeRewards(const OracleOptions& options,
                                          const OracleFactory& make_oracle);

// Writes the report that answers all of `batch`.
absl::Status AnswerBatch(const TableOracle& oracle, bool two_sided,
                         const v1::Batch& batch, v1::Report& report,
                         bool missing_if_absent = false);

}  // namespace stablemate

#endif  // ORACLES_ORACLE_CLIENT_H_
