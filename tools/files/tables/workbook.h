// Reads the sheets of an .xlsx workbook as rows of text. A row's line is its
// number in the sheet.

#ifndef TOOLS_FILES_TABLES_WORKBOOK_H_
#define TOOLS_FILES_TABLES_WORKBOOK_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "tools/files/tables/row.h"

namespace stablemate {

class Workbook {
 public:
  struct Sheet {
    std::string name;
    std::string part;  // In the archive.
    bool hidden = false;
  };
  struct Contents;

  // `file` names the workbook in errors.
  static absl::StatusOr<Workbook> Open(std::string file, std::string bytes);

  const std::vector<Sheet>& sheets() const { return sheets_; }
  // The result may outlive the workbook.
  absl::StatusOr<std::unique_ptr<RowSource>> Rows(const Sheet& sheet) const;

 private:
  std::shared_ptr<Contents> contents_;
  std::vector<Sheet> sheets_;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_WORKBOOK_H_
