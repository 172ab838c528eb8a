#include "tools/files/tables/table.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_join.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/files/tables/archive.h"
#include "tools/files/tables/cell_text.h"
#include "tools/files/tables/header_search.h"
#include "tools/files/tables/row_splitter.h"
#include "tools/files/tables/survey_tools.h"
#include "tools/files/tables/workbook.h"

namespace stablemate {
namespace {

constexpr size_t kSampleRows = 1000;
constexpr size_t kLeastSampleRows = 8;
constexpr size_t kSampleCells = 30'000;
constexpr size_t kSampleBytes = 1 << 22;

class CsvRows : public RowSource {
 public:
  CsvRows(TextFile file, char delimiter)
      : file_(std::move(file)),
        splitter_(file_.name(), delimiter),
        text_(file_.text()) {}

  absl::StatusOr<const Row*> Next() override {
    while (!ended_) {
      ASSIGN_OR_RETURN(bool found, splitter_.Split(text_));
      if (!found) {
        file_.Discard();
        ASSIGN_OR_RETURN(const bool more, file_.ReadMore());
        text_ = file_.text();
        if (more) continue;
        ended_ = true;
        ASSIGN_OR_RETURN(found, splitter_.Finish());
      }
      // A table that was pasted from Markdown may stand in a code fence.
      const Row& row = splitter_.row();
      if (found && !(row.size() == 1 && row[0].starts_with("```"))) return &row;
    }
    return nullptr;
  }

 private:
  TextFile file_;
  RowSplitter splitter_;
  std::string_view text_;  // What is left of `file_.text()`.
  bool ended_ = false;
};

// Puts an error after the sample's rows, so that errors come in file order.
class FailedRows : public RowSource {
 public:
  explicit FailedRows(absl::Status status) : status_(std::move(status)) {}
  absl::StatusOr<const Row*> Next() override { return status_; }

 private:
  absl::Status status_;
};

absl::StatusOr<const Workbook::Sheet*> FindSheet(const Workbook& workbook,
                                                 const std::string& wanted,
                                                 const Place& place) {
  const std::vector<Workbook::Sheet>& sheets = workbook.sheets();
  std::vector<std::string> names;
  const Workbook::Sheet* found = nullptr;
  for (const Workbook::Sheet& sheet : sheets) {
    if (sheet.name == wanted) return &sheet;
    names.push_back(Quote(sheet.name));
    if (HeaderKey(sheet.name) == HeaderKey(wanted) ||
        (found == nullptr && absl::StrCat(names.size()) == wanted))
      found = &sheet;
  }
  if (found != nullptr) return found;
  return place.Error("unknown_sheet",
                     "the workbook has no sheet {sheet}; it has {sheets}",
                     Name(wanted), absl::StrJoin(names, ", "));
}

absl::StatusOr<Table> OpenSheet(
    TextFile& file, const std::string& wanted,
    std::span<const std::string_view> known_columns) {
  ASSIGN_OR_RETURN(std::string bytes, file.TakeArchive(kMaxArchiveBytes));
  ASSIGN_OR_RETURN(const Workbook workbook,
                   Workbook::Open(file.name(), std::move(bytes)));
  const Workbook::Sheet* chosen = nullptr;
  std::vector<std::string> others;
  if (!wanted.empty()) {
    ASSIGN_OR_RETURN(chosen, FindSheet(workbook, wanted, {file.name()}));
  }
  for (const Workbook::Sheet& sheet : workbook.sheets()) {
    if (!wanted.empty() || sheet.hidden) continue;
    const auto rows = workbook.Rows(sheet);
    if (rows.ok()) {
      const absl::StatusOr<const Row*> first = (*rows)->Next();
      if (first.ok() && *first == nullptr) continue;
    }
    if (chosen == nullptr) {
      chosen = &sheet;
    } else {
      others.push_back(sheet.name);
    }
  }
  if (chosen == nullptr)
    return Place{file.name()}.Error("empty_file", "the workbook is empty");
  ASSIGN_OR_RETURN(std::unique_ptr<RowSource> rows, workbook.Rows(*chosen));
  absl::StatusOr<Table> table =
      Table::FromRows(file.name(), std::move(rows), known_columns);
  if (!table.ok()) {
    return ErrorStatus(
        table.status().code(),
        MessageOf(table.status())
            .WithSuffix(Phrase(" (sheet {sheet})", Name(chosen->name)))
            .WithRemedy(others.empty() ? Phrase()
                                       : Phrase("{option} chooses another",
                                                Option{"sheet"})));
  }
  table->sheet = chosen->name;
  table->other_sheets = std::move(others);
  return table;
}

}  // namespace

absl::StatusOr<Table> Table::Open(
    TextFile file, const std::string& sheet,
    std::span<const std::string_view> known_columns) {
  if (file.is_archive()) return OpenSheet(file, sheet, known_columns);
  ASSIGN_OR_RETURN(const char delimiter, FindDelimiter(file, known_columns));
  std::string name = file.name();
  ASSIGN_OR_RETURN(Table table, FromRows(std::move(name),
                                         std::make_unique<CsvRows>(
                                             std::move(file), delimiter),
                                         known_columns));
  table.delimiter = delimiter;
  return table;
}

absl::StatusOr<Table> Table::FromRows(
    std::string name, std::unique_ptr<RowSource> source,
    std::span<const std::string_view> known_columns) {
  Table table{.name = std::move(name), .rest = std::move(source)};
  std::vector<Row>& rows = table.sample;
  absl::Status stopped;
  size_t cells = 0;
  size_t bytes = 0;
  while (rows.size() < kLeastSampleRows ||
         (rows.size() < kSampleRows && cells < kSampleCells &&
          bytes < kSampleBytes)) {
    const absl::StatusOr<const Row*> row = table.rest->Next();
    if (!row.ok() || *row == nullptr) {
      stopped = row.status();
      table.rest = row.ok() ? nullptr : std::make_unique<FailedRows>(stopped);
      break;
    }
    rows.push_back(**row);
    cells += rows.back().added();
    bytes += rows.back().bytes();
  }
  JoinHeaderRows(rows);
  const std::optional<size_t> header = FindHeader(rows, known_columns);
  // Too few rows may have come before an error to show a layout.
  if (!header || rows.size() < *header + kLeastSampleRows)
    RETURN_IF_ERROR(stopped);
  if (rows.empty())
    return Place{table.name}.Error("empty_file", "the file is empty");
  if (!header) {
    return Place{table.name, rows[0].line()}.Error(
        Message("no_header", "found no header with two or more columns")
            .WithRemedy(
                "separate the columns with commas, semicolons or tabs"));
  }
  table.header = *header;
  return table;
}

size_t Table::FirstSplitRow() const {
  const auto is_split = [](const Row& row) { return row.filled() > 1; };
  return std::min<size_t>(
      header, std::ranges::find_if(sample, is_split) - sample.begin());
}

}  // namespace stablemate
