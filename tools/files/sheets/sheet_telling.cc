#include "tools/files/sheets/sheet_telling.h"

#include <algorithm>
#include <utility>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/files/tables/place.h"

namespace stablemate {
namespace {

using Rows = std::span<const SheetRow>;

constexpr size_t kRowsPerReport = 50'000;

// Runs of rows that each fit one report.
std::vector<Rows> SplitIntoReports(Rows rows) {
  std::vector<Rows> reports;
  while (!rows.empty()) {
    size_t size = 1;
    while (size < std::min(rows.size(), kRowsPerReport) &&
           rows[size].batch == rows.front().batch)
      ++size;
    reports.push_back(rows.first(size));
    rows = rows.subspan(size);
  }
  return reports;
}

struct RowSender {
  absl::StatusOr<v1::TellResponse> Send(Rows rows, bool validate_only) const {
    v1::TellRequest request;
    *request.mutable_report() = ToReport(rows, two_sided);
    request.set_validate_only(validate_only);
    request.set_correct(mode.correct);
    return client.Tell(std::move(request));
  }

  // Has the server check `rows`, and adds those to send to `good`. If it
  // refuses them, halves them until the line at fault is found.
  absl::Status Check(const Sheet& sheet, Rows rows,
                     std::vector<SheetRow>& good) const {
    absl::Status status = Send(rows, /*validate_only=*/true).status();
    if (status.ok()) good.insert(good.end(), rows.begin(), rows.end());
    const bool conflicts = absl::IsAlreadyExists(status);
    if (!absl::IsInvalidArgument(status) && !conflicts) return status;
    if (rows.size() > 1) {
      RETURN_IF_ERROR(Check(sheet, rows.first(rows.size() / 2), good));
      return Check(sheet, rows.subspan(rows.size() / 2), good);
    }
    if (conflicts && mode.keep_first) return absl::OkStatus();
    // The row's line says more than its position in the report.
    Message refusal = MessageOf(status).WithSuffix(
        Phrase("; nothing from the file was taken"));
    refusal.text = refusal.text.Without("outcome");
    if (conflicts && !mode.correct)
      refusal =
          refusal
              .WithRemedy("{option} replaces the earlier reward",
                          Option{"correct"})
              .WithRemedy("{option} skips this row", Option{"keep_first"});
    return Place{sheet.name, rows.front().line}.Error(refusal);
  }

  const StudyClient& client;
  bool two_sided;
  SheetMode mode;
};

}  // namespace

absl::StatusOr<std::vector<v1::Batch>> OpenBatch(const StudyClient& client) {
  std::vector<v1::Batch> parts;
  RETURN_IF_ERROR(
      client.Ask({}, [&parts](const v1::Batch& part) { parts.push_back(part); })
          .status());
  return parts;
}

absl::StatusOr<Sheet> ReadSheetOf(const StudyClient& client,
                                  const v1::Description& study,
                                  const std::string& path, SheetOptions options,
                                  Remarks& remarks) {
  options.ask = [&] { return OpenBatch(client); };
  ASSIGN_OR_RETURN(Sheet sheet, ReadSheet(path, study, options, remarks));
  if (sheet.rows.empty())
    remarks.warnings.push_back(
        Place{sheet.name}.Say("sheet_not_filled_in", "no reward is filled in"));
  return sheet;
}

absl::StatusOr<int64_t> CountNew(const StudyClient& client, Rows rows,
                                 bool two_sided, bool correct) {
  const RowSender sender{client, two_sided, {.correct = correct}};
  int64_t count = 0;
  for (const Rows part : SplitIntoReports(rows)) {
    ASSIGN_OR_RETURN(const v1::TellResponse told,
                     sender.Send(part, /*validate_only=*/true));
    count += told.receipt().accepted();
  }
  return count;
}

absl::StatusOr<ToldSheet> TellSheet(
    const StudyClient& client, const v1::Study& study, const Sheet& sheet,
    SheetMode mode, const StudyClient::Visitor<v1::Change>& visit) {
  const RowSender sender{client, study.settings().two_sided(), mode};
  std::vector<SheetRow> good;
  for (const Rows rows : SplitIntoReports(sheet.rows))
    RETURN_IF_ERROR(sender.Check(sheet, rows, good));
  std::vector<SheetRow> no_reward = good;
  std::erase_if(no_reward, [](const SheetRow& row) { return !row.missing; });
  ASSIGN_OR_RETURN(const int64_t missing,
                   CountNew(client, no_reward, sender.two_sided, mode.correct));
  int64_t accepted = 0;
  int64_t corrected = 0;
  v1::Progress progress = study.progress();
  for (const Rows rows : SplitIntoReports(good)) {
    ASSIGN_OR_RETURN(const v1::TellResponse told,
                     sender.Send(rows, mode.dry_run));
    accepted += told.receipt().accepted();
    corrected += told.receipt().corrected();
    progress = told.progress();
    if (told.has_change()) visit(told.change());
  }
  return ToldSheet{
      absl::StrCat(
          mode.dry_run ? "Would take " : "Took ",
          GroupedCount(accepted, "answer"),
          missing > 0 ? " (" + GroupedCount(accepted - missing, "reward") +
                            " and " + Grouped(missing) + " missing)"
                      : "",
          mode.correct ? " and " + GroupedCount(corrected, "correction") : "",
          "; ", Grouped(std::ssize(sheet.rows) - accepted - corrected),
          " already there, ", Grouped(sheet.blank_rows), " left empty."),
      progress};
}

}  // namespace stablemate
