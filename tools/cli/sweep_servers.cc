#include "tools/cli/sweep_servers.h"

#include <map>
#include <utility>

#include "absl/strings/str_format.h"
#include "oracles/oracle_client.h"
#include "oracles/tape.h"
#include "service/api/convert.h"
#include "tools/client/study_client.h"

namespace stablemate {
namespace {

Answer ToAnswer(const Market& market, const v1::ReadResultResponse& result) {
  // One map will do, since generated players and arms have distinct names.
  std::map<std::string, int32_t> index;
  for (const auto* names : {&market.player_names(), &market.arm_names()}) {
    for (int32_t i = 0; const std::string& name : *names) index[name] = i++;
  }
  const auto pair = [&](const std::string& player, const std::string& arm) {
    return market.FindPair(index[player], index[arm]);
  };
  Answer answer{FromProto(result.study().progress())};
  for (const v1::Match& match : result.matches())
    answer.matching.push_back(
        match.has_arm() ? pair(match.player(), match.arm()) : kNoPair);
  for (const v1::Comparison& each : result.comparisons()) {
    answer.reasons.push_back({Side::kPlayers, pair(each.agent(), each.better()),
                              pair(each.agent(), each.worse())});
  }
  return answer;
}

absl::StatusOr<Answer> Learn(const OracleOptions& study, const Market& market,
                             const Settings& settings, TableOracle oracle) {
  const StudyClient client(study.connection, study.study_id);
  RETURN_IF_ERROR(client.Create(market, settings).status());
  RETURN_IF_ERROR(
      ServeRewards(study,
                   [&oracle](const auto&, const SourceTable* earlier)
                       -> absl::StatusOr<TableOracle> {
                     if (earlier != nullptr)
                       return FailedPrecondition("the run's study was updated");
                     return std::move(oracle);
                   })
          .status());
  v1::ReadResultRequest wanted;
  wanted.set_include_comparisons(settings.tolerance > 0);
  ASSIGN_OR_RETURN(const v1::ReadResultResponse result,
                   client.ReadResult(wanted));
  if (const absl::Status status = client.Delete(); !absl::IsNotFound(status))
    RETURN_IF_ERROR(status);
  return ToAnswer(market, result);
}

}  // namespace

absl::StatusOr<Answer> SweepServers::operator()(const RunKey& key,
                                                const Market& market,
                                                const Settings& settings,
                                                TableOracle oracle) const {
  uint64_t hash = oracle.model().seed;
  for (const unsigned char byte : owner + ToProto(settings).SerializeAsString())
    hash = Mix(hash + byte);
  const size_t turn =
      size_t{0} + key.size + key.setting + key.number + key.instance;
  const OracleOptions study{.connection = servers[turn % servers.size()],
                            .study_id = absl::StrFormat(
                                "sweep-%012x-%d-%d-%s-%d", hash >> 16, key.size,
                                key.setting, settings.algorithm, key.instance)};
  absl::StatusOr<Answer> answer =
      Learn(study, market, settings, std::move(oracle));
  if (answer.ok()) return answer;
  return ErrorStatus(
      absl::StatusCode::kInternal,
      MessageOf(answer.status())
          .WithPrefix(Phrase("study {study} on {server}: ", study.study_id,
                             study.connection.address)));
}

}  // namespace stablemate
