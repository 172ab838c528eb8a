// ServeRewards() connects a reward source to a study on a server. It answers
// the study's batches until the study stops.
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
  // If the source lacks a pair, report its trials as missing. If false, stop
  // with an error.
  bool missing_if_absent = false;
  // How long to go on reconnecting without making progress. A server that was
  // never reached gets only a few seconds, since the address may be wrong.
  std::chrono::duration<double> retry_for = std::chrono::seconds(60);
  // Called for each lost connection, and for each report that the server
  // refuses because the trial was already answered.
  std::function<void(const Message&)> warn = [](const Message& /*warning*/) {};
};

// Makes the oracle for a study. It is called when the study's description has
// arrived, and again whenever the study gains players or arms. The second
// argument is the previous oracle's table, or null in the first call.
using OracleFactory = std::function<absl::StatusOr<TableOracle>(
    const v1::Description&, const SourceTable*)>;

// Returns when the study stops running, or at the first error that a retry
// cannot fix.
absl::StatusOr<v1::Progress> ServeRewards(const OracleOptions& options,
                                          const OracleFactory& make_oracle);

// Writes the report that answers all of `batch`.
absl::Status AnswerBatch(const TableOracle& oracle, bool two_sided,
                         const v1::Batch& batch, v1::Report& report,
                         bool missing_if_absent = false);

}  // namespace stablemate

#endif  // ORACLES_ORACLE_CLIENT_H_
