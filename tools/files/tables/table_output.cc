#include "tools/files/tables/table_output.h"

#include <unistd.h>
#include <xlsxwriter.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>
#include <tuple>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/files/tables/csv_writer.h"

namespace stablemate {
namespace {

namespace fs = std::filesystem;
using Write = std::function<absl::Status(TableWriter&)>;

class WorkbookWriter : public TableWriter {
 public:
  explicit WorkbookWriter(lxw_workbook* workbook)
      : sheet_(workbook_add_worksheet(workbook, nullptr)),
        heading_(workbook_add_format(workbook)),
        text_(workbook_add_format(workbook)) {
    format_set_bold(heading_);
    format_set_num_format(text_, "@");
    worksheet_freeze_panes(sheet_, 1, 0);
  }

  TableWriter& Text(std::string_view text) override {
    // A reader would take these letters for the escape of another.
    const std::string escaped =
        absl::StrReplaceAll(std::string(text), {{"_x", "_x005F_x"}});
    return Cell(worksheet_write_string(sheet_, row_, column_, escaped.c_str(),
                                       row_ == 0 ? heading_ : text_),
                text.size());
  }
  TableWriter& Number(double value) override {
    return Cell(worksheet_write_number(sheet_, row_, column_, value, nullptr),
                0);
  }
  TableWriter& Integer(int64_t value) override {
    return Number(static_cast<double>(value));
  }
  TableWriter& Empty() override { return Cell(LXW_NO_ERROR, 0); }
  void EndRow() override {
    ++row_;
    column_ = 0;
  }
  void CheckRewards(int column, double least, double most) override {
    checks_.emplace_back(column, least, most);
  }

  absl::Status Finish() {
    if (row_ > LXW_ROW_MAX)
      return Invalid(Message("workbook_too_long",
                             "a workbook holds at most {limit} rows",
                             LXW_ROW_MAX)
                         .WithRemedy("write CSV instead"));
    for (size_t i = 0; i < widths_.size(); ++i)
      worksheet_set_column(
          sheet_, i, i,
          static_cast<double>(std::clamp<size_t>(widths_[i], 8, 40) + 2),
          nullptr);
    for (const auto& [column, least, most] : checks_)
      AddCheck(column, least, most);
    return error_ == LXW_NO_ERROR ? absl::OkStatus()
                                  : Internal(lxw_strerror(error_));
  }

 private:
  TableWriter& Cell(lxw_error error, size_t width) {
    if (error != LXW_NO_ERROR) error_ = error;
    widths_.resize(std::max<size_t>(widths_.size(), column_ + 1));
    widths_[column_] = std::max(widths_[column_], width);
    ++column_;
    return *this;
  }

  void AddCheck(int column, double least, double most) {
    if (row_ < 2) return;
    char cell[LXW_MAX_CELL_NAME_LENGTH];
    lxw_rowcol_to_cell(cell, 1, column);
    std::string formula = absl::StrFormat(
        R"(=IF(ISNUMBER(%1$s),AND(%1$s>=%2$s,%1$s<=%3$s),%1$s="missing"))",
        cell, AllDigits(least), AllDigits(most));
    std::string message =
        absl::StrCat("Type a number from ", least, " to ", most,
                     ", or the word missing if there will be none.");
    lxw_data_validation check{};
    check.validate = LXW_VALIDATION_TYPE_CUSTOM_FORMULA;
    check.value_formula = formula.data();
    check.error_message = message.data();
    const lxw_error error = worksheet_data_validation_range(
        sheet_, 1, column, row_ - 1, column, &check);
    if (error != LXW_NO_ERROR) error_ = error;
  }

  lxw_worksheet* sheet_;
  lxw_format* heading_;
  lxw_format* text_;
  lxw_row_t row_ = 0;
  lxw_col_t column_ = 0;
  std::vector<size_t> widths_;
  std::vector<std::tuple<int, double, double>> checks_;
  lxw_error error_ = LXW_NO_ERROR;
};

absl::Status WriteWorkbook(const std::string& path, const Write& write,
                           std::string temporary_folder = "") {
  lxw_workbook_options options{};
  if (!temporary_folder.empty()) options.tmpdir = temporary_folder.data();
  lxw_workbook* workbook = workbook_new_opt(path.c_str(), &options);
  if (workbook == nullptr) return Internal("out of memory");
  WorkbookWriter writer(workbook);
  absl::Status status = write(writer);
  status.Update(writer.Finish());
  if (!status.ok()) {
    lxw_workbook_free(workbook);
    return status;
  }
  const lxw_error error = workbook_close(workbook);
  return error == LXW_NO_ERROR ? status : Internal(lxw_strerror(error));
}

absl::Status WriteCsv(std::ostream& out, const Write& write) {
  CsvWriter writer(out);
  RETURN_IF_ERROR(write(writer));
  return out.flush() ? absl::OkStatus() : Internal(std::strerror(errno));
}

bool IsStandardOutput(const std::string& path) {
  return path.empty() || path == "-";
}

absl::Status CannotWrite(const std::string& path, const absl::Status& cause) {
  return ErrorStatus(cause.code(), MessageOf(cause).WithPrefix(
                                       Phrase("cannot write {path}: ", path)));
}

}  // namespace

absl::Status CheckOutputPath(const std::string& path) {
  if (IsStandardOutput(path)) return absl::OkStatus();
  for (const char* ending :
       {".xls", ".xlsm", ".ods", ".numbers", ".json", ".pdf"}) {
    if (absl::EndsWithIgnoreCase(path, ending))
      return CannotWrite(path, Invalid("the name must end in .csv or .xlsx"));
  }
  std::error_code error;
  if (fs::is_directory(path, error))
    return CannotWrite(path, Invalid("it is a folder"));
  const fs::path checked = fs::exists(path, error)
                               ? fs::path(path)
                               : fs::path(path).parent_path() / ".";
  if (access(checked.c_str(), W_OK) != 0)
    return CannotWrite(path, Invalid(std::strerror(errno)));
  return absl::OkStatus();
}

absl::Status WriteTable(const std::string& path, const Write& write) {
  if (IsStandardOutput(path)) {
    CsvWriter writer(std::cout);
    return write(writer);
  }
  RETURN_IF_ERROR(CheckOutputPath(path));
  std::error_code error;
  // A device, a pipe or a link must stay what it is.
  const fs::file_status there = fs::symlink_status(path, error);
  const bool in_place = fs::exists(there) && !fs::is_regular_file(there);
  const std::string written =
      in_place ? path : absl::StrCat(path, ".", getpid(), ".part");
  absl::Status status;
  if (absl::EndsWithIgnoreCase(path, ".xlsx")) {
    status = WriteWorkbook(written, write);
  } else {
    std::ofstream out(written, std::ios::binary);
    status = WriteCsv(out, write);
  }
  if (!in_place) {
    if (fs::exists(there)) fs::permissions(written, there.permissions(), error);
    if (status.ok() && std::rename(written.c_str(), path.c_str()) != 0)
      status = Internal(std::strerror(errno));
    fs::remove(written, error);
  }
  return status.ok() ? status : CannotWrite(path, status);
}

absl::StatusOr<std::string> TableBytes(bool workbook, const std::string& folder,
                                       const Write& write) {
  std::ostringstream out;
  if (!workbook) {
    RETURN_IF_ERROR(WriteCsv(out, write));
    return std::move(out).str();
  }
  std::string path = fs::path(folder) / "download-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0)
    return Unavailable("cannot make a workbook: ", std::strerror(errno));
  close(descriptor);
  const absl::Status status = WriteWorkbook(path, write, folder);
  if (status.ok()) out << std::ifstream(path, std::ios::binary).rdbuf();
  unlink(path.c_str());
  RETURN_IF_ERROR(status);
  return std::move(out).str();
}

}  // namespace stablemate
