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

// A workbook if `path` ends in .xlsx, and otherwise CSV; "" and "-" are
// standard output. A file that is there is replaced only once the new one is
// whole.
absl::Status WriteTable(const std::string& path,
                        const std::function<absl::Status(TableWriter&)>& write);

// The same as bytes. A workbook needs a folder for temporary files.
absl::StatusOr<std::string> TableBytes(
    bool workbook, const std::string& folder,
    const std::function<absl::Status(TableWriter&)>& write);

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_TABLE_OUTPUT_H_
