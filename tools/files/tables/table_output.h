// Writes a table to a file, in the format that its name asks for.

#ifndef TOOLS_FILES_TABLES_TABLE_OUTPUT_H_
#define TOOLS_FILES_TABLES_TABLE_OUTPUT_H_

#include <functional>
#include <string>

#include "absl/status/statusor.h"
#include "tools/files/tables/table_writer.h"

namespace stablemate {

// InvalidArgument if WriteTable could not write there. Changes nothing.
absl::Status CheckOutputPath(const std::string& path);

// Writes a workbook if `path` ends in .xlsx, and CSV otherwise. The paths ""
// and "-" mean standard output. An existing file is replaced only after the new
// one has been written completely.
absl::Status WriteTable(const std::string& path,
                        const std::function<absl::Status(TableWriter&)>& write);

// Like WriteTable(), but returns the file's bytes. A workbook needs `folder`
// for its temporary files.
absl::StatusOr<std::string> TableBytes(
    bool workbook, const std::string& folder,
    const std::function<absl::Status(TableWriter&)>& write);

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_TABLE_OUTPUT_H_
