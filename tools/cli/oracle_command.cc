#include <filesystem>
#include <iostream>
#include <optional>
#include <utility>

#include "oracles/oracle_client.h"
#include "service/api/convert.h"
#include "tools/cli/commands.h"
#include "tools/cli/connection_flags.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/lease_flags.h"
#include "tools/cli/messages.h"
#include "tools/cli/oracle_child.h"
#include "tools/cli/study_notices.h"
#include "tools/files/layouts/changed_market.h"
#include "tools/files/tables/names.h"
#include "tools/report/wording.h"

namespace stablemate {
namespace {

TableOracle OracleFor(const v1::Description& study, const SourceModel& model,
                      SourceTable table) {
  std::vector<std::string> players(study.players().begin(),
                                   study.players().end());
  std::vector<std::string> arms(study.arms().begin(), study.arms().end());
  RespellNames(table.players, players);
  RespellNames(table.arms, arms);
  return {model, std::move(table), std::move(players), std::move(arms)};
}

struct OracleCommand {
  // Reads the file once the study is known, so that errors can name a line.
  absl::StatusOr<TableOracle> Load(const v1::Description& study,
                                   const SourceTable* earlier) {
    ASSIGN_OR_RETURN(const Settings settings,
                     FromProto(study.study().settings()));
    const std::optional<double> stated = settings.scale.noise_sd;
    if (stated && source.sd > stated) {
      return Invalid("--noise-sd must be above 0 and at most the study's, ",
                     *stated);
    }
    files.scale = settings.scale;
    files.two_sided = settings.two_sided;
    files.known = NamesOf(study);
    ASSIGN_OR_RETURN(const SourceModel model,
                     source.Resolve(files, settings.scale));
    // A file may have gained the newcomers' rows, but a pipe can be read only
    // once.
    std::error_code error;
    if (earlier != nullptr &&
        !std::filesystem::is_regular_file(files.source(), error))
      return OracleFor(study, model, *earlier);
    ASSIGN_OR_RETURN(SourceTable table, LoadSourceAndReport(files));
    return OracleFor(study, model, std::move(table));
  }

  absl::Status ServeParent() {
    ASSIGN_OR_RETURN(Handoff handoff, ReceiveHandoff());
    options.connection = handoff.connection;
    return ServeRewards(
               options,
               [&](const v1::Description& study, const SourceTable* earlier) {
                 if (earlier != nullptr) handoff.table = *earlier;
                 return OracleFor(study, handoff.model,
                                  std::move(handoff.table));
               })
        .status();
  }

  absl::StatusOr<ExitCode> Run() {
    options.warn = [](const Message& warning) { Warn(warning); };
    if (from_parent) {
      RETURN_IF_ERROR(ServeParent());
      return ExitCode::kDone;
    }
    if (!(retry_for >= 0)) return Invalid("--retry-for must not be negative");
    options.retry_for = std::chrono::duration<double>(retry_for);
    ASSIGN_OR_RETURN(options.lease, lease.Resolve(pool, "--pool"));
    // Checks the flags as far as is possible before the study is known.
    RETURN_IF_ERROR(source.Resolve(files, {.noise_sd = 1}).status());
    ASSIGN_OR_RETURN(options.connection, connection.Resolve());
    ASSIGN_OR_RETURN(const v1::Progress end,
                     ServeRewards(options, [this](const v1::Description& study,
                                                  const SourceTable* earlier) {
                       return Load(study, earlier);
                     }));
    std::cerr << StatusPhrase(end) << ": " << ProgressSummary(end) << '\n';
    WarnOfNoiseConflict(end);
    return ExitCode::kDone;
  }

  ConnectionFlags connection;
  OracleOptions options;
  InputFiles files;
  SourceFlags source;
  double retry_for = options.retry_for.count();
  bool pool = false;
  LeaseFlags lease;
  bool from_parent = false;
};

}  // namespace

void AddOracleCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "oracle", "Answer a study's batches with simulated or replayed rewards");
  auto& oracle = command.RunWith<OracleCommand>();
  command
      .AddFlag("--study", "ID", oracle.options.study_id, "The study to answer")
      .Required();
  command.AddRepeated("--player", "NAME", oracle.options.players,
                      "Serve only this player; may be repeated (default all)");
  command.AddFlag(
      "--retry-for", "SECONDS", oracle.retry_for,
      "How long to keep reconnecting to a lost server (default 60)");
  command.AddSwitch(
      "--missing-if-absent", oracle.options.missing_if_absent,
      "Declare missing the trials of pairs that the source lacks");
  command.Section("Pool").AddSwitch(
      "--pool", oracle.pool,
      "Share the matchings with the study's other workers");
  oracle.lease.AddTo(command);
  command.AddSwitch(kHandoffFlag, oracle.from_parent, "").Hidden();
  oracle.source.AddTo(command, oracle.files, "--noise-sd");
  AddReadingFlags(command, oracle.files.reading);
  oracle.connection.AddTo(command);
  command.SetFooter(
      "Example: stablemate oracle --server 127.0.0.1:7450 "
      "--study demo --means means.csv");
}

}  // namespace stablemate
