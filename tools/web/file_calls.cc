#include "tools/web/file_calls.h"

#include <algorithm>
#include <map>
#include <utility>

#include "engine/algorithm/setting_table.h"
#include "engine/base/quote.h"
#include "service/api/convert.h"
#include "service/api/result.h"
#include "service/api/user_message.h"
#include "service/programme/links.h"
#include "tools/files/layouts/changed_market.h"
#include "tools/files/sheets/history_file.h"
#include "tools/files/sheets/reward_export.h"
#include "tools/files/sheets/sheet_telling.h"
#include "tools/files/tables/table_output.h"
#include "tools/report/matching_table.h"
#include "tools/report/wording.h"

namespace stablemate {
namespace {

constexpr int64_t kMostRowsToDownload = 1'000'000;

// The files that came with a call, in the form that the readers take.
class Files {
 public:
  Files() { inputs.uploads = &uploads_; }
  Files(const Files&) = delete;

  // InvalidArgument unless the first of `roles` is there, and none but these.
  absl::Status Add(const google::protobuf::RepeatedPtrField<v1::File>& parts,
                   const std::vector<std::string>& roles) {
    std::map<std::string, v1::File> by_role;
    for (const v1::File& part : parts) {
      if (std::ranges::count(roles, part.role()) == 0)
        return Invalid(Message("unexpected_file",
                               "this call takes no file in the role {role}",
                               Name(part.role())));
      if (const auto [file, is_new] = by_role.emplace(part.role(), part);
          !is_new)
        file->second.mutable_content()->append(part.content());
    }
    if (!by_role.contains(roles[0]))
      return Invalid(Message("file_missing", "the {role} file is missing",
                             roles[0].empty() ? "sheet" : roles[0]));
    for (auto& [role, file] : by_role) {
      std::string name = !file.name().empty() ? file.name()
                         : role.empty()       ? "sheet"
                                              : role;
      // Two files may have one name.
      while (uploads_.contains(name) || name == "-")
        absl::StrAppend(&name, " (", role, ")");
      uploads_[name] = std::move(*file.mutable_content());
      paths_[role] = name;
      AddReadingOptions(file);
    }
    inputs.market = paths_["market"];
    inputs.capacities = paths_["capacities"];
    inputs.prior = paths_["prior"];
    return absl::OkStatus();
  }

  const std::string& path(const std::string& role) { return paths_[role]; }

  InputFiles inputs;

 private:
  void AddReadingOptions(const v1::File& file) {
    for (const auto& [name, value] : {std::pair("sheet", file.sheet()),
                                      {"layout", file.layout()},
                                      {"header", file.header()},
                                      {"better", file.better()},
                                      {"columns", file.columns()},
                                      {"unacceptable", file.unacceptable()}}) {
      if (!value.empty())
        inputs.reading.given.push_back({name, value, file.role()});
    }
  }

  Uploads uploads_;
  std::map<std::string, std::string> paths_;  // By role.
};

v1::FileRemarks RemarksToProto(const Remarks& remarks) {
  v1::FileRemarks message;
  for (const Reading& reading : remarks.readings) {
    v1::Reading& each = *message.add_readings();
    each.set_summary(Printable(reading.summary));
    for (const auto& [name, understood] : reading.first_rows) {
      v1::Reading::Row& row = *each.add_first_rows();
      row.set_name(Printable(name));
      row.set_understood(Printable(understood));
    }
  }
  for (const Message& warning : remarks.warnings) {
    message.add_warnings(Printable(warning.Text()));
    *message.add_warning_messages() = ToProto(warning);
  }
  return message;
}

absl::Status WriteLinks(Study& study, const std::string& prefix,
                        TableWriter& table) {
  table.Text("side").Text("name").Text("link").EndRow();
  return VisitLinks(study, [&](const v1::Link& link) {
    table.Text(link.side() == v1::SIDE_ARMS ? "arm" : "player")
        .Text(link.name())
        .Text(prefix + link.secret())
        .EndRow();
  });
}

absl::Status CheckRows(int64_t rows, const char* command) {
  if (rows <= kMostRowsToDownload) return absl::OkStatus();
  return FailedPrecondition(
      Message("download_too_large",
              "this file would have more than a million rows")
          .WithRemedy("use stablemate study {command}", command));
}

}  // namespace

absl::Status RunWithFiles(const FileCall& call,
                          const v1::CreateFromFilesRequest& request,
                          v1::CreateFromFilesResponse& response) {
  if (!v1::CreateFromFilesRequest::Step_IsValid(request.step()))
    return Invalid("there is no step ", request.step());
  ASSIGN_OR_RETURN(const Settings settings, FromProto(request.settings()));
  Files files;
  RETURN_IF_ERROR(
      files.Add(request.files(), {"market", "capacities", "prior", "history"}));
  InputFiles for_market = files.inputs;
  for_market.two_sided = settings.two_sided;
  for_market.scale = settings.scale;
  Remarks remarks;
  ASSIGN_OR_RETURN(const Inputs inputs, LoadInputs(for_market, remarks));
  const Market& market = *inputs.market;
  HistoryFile past;
  if (const HistorySource history{.path = files.path("history"),
                                  .skip_unknown = request.skip_unknown()};
      !history.path.empty()) {
    ASSIGN_OR_RETURN(
        past, ReadHistory(history, market.player_names(), market.arm_names(),
                          settings, files.inputs, remarks));
  }
  RETURN_IF_ERROR(files.inputs.reading.CheckAllUsed());
  if (PromisesNothing(settings))
    remarks.warnings.push_back(PromisesNothingWarning());
  *response.mutable_study() = ToStudyProto(market, settings);
  for (ArmId arm = 0; arm < market.num_arms(); ++arm)
    response.set_seat_count(response.seat_count() + market.capacity(arm));
  if (const int64_t excess = market.num_players() - response.seat_count();
      excess > 0) {
    remarks.warnings.push_back(
        Message("too_few_seats",
                "there are more players than seats, so at least {count} will "
                "have no place",
                excess)
            .WithRemedy(files.inputs.capacities.empty()
                            ? Phrase("is a file of seats missing?")
                            : Phrase()));
  }
  *response.mutable_remarks() = RemarksToProto(remarks);

  if (request.step() == v1::CreateFromFilesRequest::STEP_PLAN) {
    Reservation place(call.resources.plans);
    RETURN_IF_ERROR(place.Grow(1));
    absl::StatusOr<v1::PlanResponse> plan =
        PlanStudy(inputs.market, settings, past.history, call.is_wanted);
    RETURN_IF_ERROR(past.Locate(plan.status()));
    for (const v1::CostRange& range : plan->costs())
      response.add_cost_phrases(RangePhrase(range));
    *response.mutable_plan() = *std::move(plan);
  } else if (request.step() == v1::CreateFromFilesRequest::STEP_UNSPECIFIED) {
    absl::StatusOr<v1::Study> created =
        call.client.Create(market, settings, past.history);
    RETURN_IF_ERROR(past.Locate(created.status()));
    *response.mutable_study() = *std::move(created);
  }
  return absl::OkStatus();
}

absl::Status RunWithFiles(const FileCall& call,
                          const v1::UpdateFromFilesRequest& request,
                          v1::UpdateFromFilesResponse& response) {
  Files files;
  RETURN_IF_ERROR(
      files.Add(request.files(), {"market", "capacities", "prior"}));
  ASSIGN_OR_RETURN(const v1::Description study, call.client.Describe());
  Remarks remarks;
  ASSIGN_OR_RETURN(const Market market,
                   ReadChangedMarket(study, files.inputs, remarks));
  *response.mutable_remarks() = RemarksToProto(remarks);
  v1::UpdateStudyRequest update;
  update.set_validate_only(request.validate_only());
  ASSIGN_OR_RETURN(const v1::UpdateStudyResponse updated,
                   call.client.Update(&market, update));
  *response.mutable_change() = updated.change();
  return absl::OkStatus();
}

absl::Status RunWithFiles(const FileCall& call,
                          const v1::TellSheetRequest& request,
                          v1::TellSheetResponse& response) {
  Files files;
  RETURN_IF_ERROR(files.Add(request.files(), {""}));
  ASSIGN_OR_RETURN(const v1::Description study, call.client.Describe());
  Remarks remarks;
  ASSIGN_OR_RETURN(const Sheet sheet,
                   ReadSheetOf(call.client, study, files.path(""),
                               {.uploads = files.inputs.uploads,
                                .sheet = request.files(0).sheet()},
                               remarks));
  *response.mutable_remarks() = RemarksToProto(remarks);
  ASSIGN_OR_RETURN(const ToldSheet told,
                   TellSheet(call.client, study.study(), sheet,
                             {.correct = request.correct(),
                              .dry_run = request.validate_only()},
                             [&](const v1::Change& change) {
                               constexpr size_t kFullResponseBytes = 2 << 20;
                               if (response.ByteSizeLong() < kFullResponseBytes)
                                 *response.add_changes() = change;
                             }));
  response.set_summary(told.summary);
  return absl::OkStatus();
}

absl::StatusOr<std::string> MakeDownload(const StudyClient& client,
                                         Study& study,
                                         const v1::DownloadRequest& request,
                                         const std::string& folder) {
  const v1::Progress progress =
      study.summary().value_or(v1::Study()).progress();
  return TableBytes(
      request.workbook(), folder, [&](TableWriter& table) -> absl::Status {
        switch (request.table()) {
          case v1::DownloadRequest::TABLE_MATCHING: {
            ASSIGN_OR_RETURN(const v1::ReadResultResponse result,
                             client.ReadResult({}));
            WriteMatching(result, "mean", table);
            return absl::OkStatus();
          }
          case v1::DownloadRequest::TABLE_SHEET: {
            RETURN_IF_ERROR(CheckRows(progress.pending_rewards(), "ask"));
            ASSIGN_OR_RETURN(const std::vector<v1::Batch> parts,
                             OpenBatch(client));
            // The names come second, so that they cover anyone who has just
            // joined.
            ASSIGN_OR_RETURN(const v1::Description names, client.Describe());
            WriteSheet(names, parts, table);
            return absl::OkStatus();
          }
          case v1::DownloadRequest::TABLE_REWARDS:
            RETURN_IF_ERROR(CheckRows(
                progress.rewards() + progress.history_rewards(), "export"));
            return WriteRewards(client, /*escape=*/false, table);
          case v1::DownloadRequest::TABLE_LINKS:
            if (request.link_prefix().size() > 500)
              return Invalid("a link prefix has at most 500 bytes");
            return WriteLinks(study, request.link_prefix(), table);
          default:
            return Invalid(
                "say which table to download, such as TABLE_MATCHING");
        }
      });
}

}  // namespace stablemate
