#include <malloc.h>

#include <memory>
#include <random>
#include <utility>

#include "absl/strings/str_format.h"
#include "engine/learner/learner.h"
#include "engine/learner/simulated_forecast.h"
#include "service/api/convert.h"
#include "service/api/history.h"
#include "service/api/result.h"
#include "tools/cli/commands.h"
#include "tools/cli/connection_flags.h"
#include "tools/cli/history_flags.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/messages.h"
#include "tools/cli/oracle_child.h"
#include "tools/cli/private_server.h"
#include "tools/cli/progress_line.h"
#include "tools/cli/result_flags.h"
#include "tools/cli/signals.h"
#include "tools/cli/study_notices.h"
#include "tools/client/study_client.h"
#include "tools/harness/simulation/in_process.h"
#include "tools/report/wording.h"

namespace stablemate {
namespace {

struct Job {
  std::shared_ptr<const Market> market;
  Settings settings;
  HistorySet history;
  v1::History history_rows;
  Handoff oracle;
  v1::ReadResultRequest wanted;
};

absl::StatusOr<v1::ReadResultResponse> LearnInProcess(Job job) {
  ASSIGN_OR_RETURN(
      const std::unique_ptr<Learner> learner,
      Learner::Create(job.market, job.settings, std::move(job.history)));
  if (const std::string warning = BudgetWarning(*learner); !warning.empty())
    Warn(Message("budget_too_small", "{text}", warning));
  {  // Frees the table before the result takes its memory.
    const TableOracle oracle =
        OracleFor(*job.market, job.oracle.model, std::move(job.oracle.table));
    ASSIGN_OR_RETURN(InProcessRun run, InProcessRun::Create(*learner, oracle));
    ProgressLine line;
    while (learner->Ask() != nullptr) {
      RETURN_IF_ERROR(run.AnswerBatch());
      if (line.Due()) line.Show(ProgressSummary(ToProto(learner->progress())));
    }
  }
  v1::Study study = ToStudyProto(*job.market, job.settings);
  *study.mutable_progress() = ToProto(learner->progress());
  v1::ReadResultResponse result;
  for (ResultParts parts(*learner, study, job.wanted); parts.Next(result);) {
  }
  return result;
}

// If a signal asks to stop, sets `stop` and returns with everything cleaned up.
absl::StatusOr<v1::ReadResultResponse> LearnOverGrpc(
    Job job, const std::string& study_id, const Signals& signals, int& stop) {
  std::unique_ptr<PrivateServer> server;
  if (job.oracle.connection.address.empty()) {
    ASSIGN_OR_RETURN(server, PrivateServer::Start());
    job.oracle.connection.address = server->address();
  }
  const StudyClient client(job.oracle.connection, study_id);
  ASSIGN_OR_RETURN(const v1::Study study,
                   client.Create(*std::exchange(job.market, nullptr),
                                 job.settings, std::move(job.history_rows)));
  WarnOfBudget(study);
  ASSIGN_OR_RETURN(OracleChild child,
                   OracleChild::Start(std::move(job.oracle), study_id));
  // Frees what reading the files took, which the server's threads do not reuse.
  malloc_trim(0);

  ProgressLine line;
  std::optional<absl::Status> ending;
  while (!ending) {
    ending = child.Poll();
    // After the poll: Ctrl-C reaches the child too, which is then no failure.
    stop = signals.WaitForStop(std::chrono::milliseconds(ending ? 0 : 100));
    if (stop != 0) return absl::CancelledError("interrupted");
    if (!line.Due()) continue;
    if (const absl::StatusOr<v1::Study> now = client.Get(); now.ok())
      line.Show(ProgressSummary(now->progress()));
  }
  RETURN_IF_ERROR(*ending);
  ASSIGN_OR_RETURN(v1::ReadResultResponse result,
                   client.ReadResult(job.wanted));
  if (server != nullptr) result.mutable_study()->clear_id();
  return result;
}

// Holds signals back only until the server and the oracle are gone.
absl::StatusOr<v1::ReadResultResponse> LearnAndCleanUp(
    Job job, const std::string& study_id) {
  const Signals signals;
  // A server elsewhere may hold a call up, and needs no cleaning up: the oracle
  // ends with this process.
  if (!job.oracle.connection.address.empty()) signals.Release();
  int stop = 0;
  absl::StatusOr<v1::ReadResultResponse> result =
      LearnOverGrpc(std::move(job), study_id, signals, stop);
  if (stop != 0) Signals::DieOf(stop);
  signals.Release();
  return result;
}

std::string FreshStudyId() {
  std::random_device random;
  return absl::StrFormat("learn-%08x%08x", random(), random());
}

struct LearnCommand {
  absl::StatusOr<Job> Prepare() {
    RETURN_IF_ERROR(
        output.file().Check({files.market, files.capacities, files.prior,
                             files.source(), history.path}));
    Job job;
    ASSIGN_OR_RETURN(job.settings, study.Resolve());
    if (connection.given()) {
      ASSIGN_OR_RETURN(job.oracle.connection, connection.Resolve());
    } else if (!study_id.empty()) {
      return Invalid("--study names a study on a server, so it needs --server");
    }
    ASSIGN_OR_RETURN(job.oracle.model,
                     source.Resolve(files, job.settings.scale));
    files.two_sided = job.settings.two_sided;
    files.scale = job.settings.scale;
    ASSIGN_OR_RETURN(
        Inputs inputs,
        LoadAndReport(files, /*more_files=*/!history.path.empty()));
    job.market = std::move(inputs.market);
    ASSIGN_OR_RETURN(HistoryFile past,
                     history.Read(*job.market, job.settings, files.reading));
    absl::StatusOr<HistorySet> set =
        ToHistorySet(past.history, *job.market, job.settings);
    RETURN_IF_ERROR(past.Locate(set.status()));
    job.history = *std::move(set);
    replayed_history = past.history.replayed();
    job.history_rows = std::move(past.history);
    job.oracle.table = std::move(inputs.source);
    job.wanted = output.Request(job.market->num_pairs());
    return job;
  }

  absl::StatusOr<ExitCode> Run() {
    ASSIGN_OR_RETURN(Job job, Prepare());
    absl::StatusOr<v1::ReadResultResponse> result =
        in_process
            ? LearnInProcess(std::move(job))
            : LearnAndCleanUp(std::move(job),
                              study_id.empty() ? FreshStudyId() : study_id);
    RETURN_IF_ERROR(result.status());
    // Neither --in-process nor an older server marks the study as replayed.
    if (replayed_history ||
        (!files.replay.empty() && result->study().progress().batches() > 0))
      result->mutable_study()->set_replayed(true);
    return output.Print(*result);
  }

  InputFiles files;
  SourceFlags source;
  StudyFlags study;
  HistoryFlags history;
  ConnectionFlags connection;
  std::string study_id;
  bool replayed_history = false;
  bool in_process = false;
  ResultFlags output;
};

}  // namespace

void AddLearnCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "learn", "Learn a market's matching from simulated or replayed rewards");
  auto& learn = command.RunWith<LearnCommand>();
  AddMarketAndPriorFlags(command, learn.files);
  learn.source.AddTo(command, learn.files, "--simulate-sd");
  learn.study.AddTo(command);
  learn.history.AddTo(command);
  learn.output.AddTo(command);
  const Flag server =
      learn.connection.AddTo(command, "a private one, for this run");
  const Command section = command.Section("Connection");
  section.AddFlag(
      "--study", "ID", learn.study_id,
      "With --server, the study to create or resume (default a new id)");
  section
      .AddSwitch("--in-process", learn.in_process,
                 "Skip gRPC; the numbers are the same")
      .Excludes(server);
  command.SetFooter(
      "By default it starts a private server and an oracle process, "
      "and cleans both up.\n"
      "Example: stablemate learn --market market.csv "
      "--means means.csv --delta 0.05");
}

}  // namespace stablemate
