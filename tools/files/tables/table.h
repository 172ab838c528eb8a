// A user's table, from CSV or from a sheet of a workbook. Its first rows are
// held, so that its layout can be worked out; the others are streamed. Read it
// through a TableReader.

#ifndef TOOLS_FILES_TABLES_TABLE_H_
#define TOOLS_FILES_TABLES_TABLE_H_

#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "tools/files/tables/row.h"
#include "tools/files/tables/text_file.h"

namespace stablemate {

struct Table {
  // `sheet` is a name or a number from 1; if it is empty, the first that shows
  // anything is read. `known_columns` tell the header from a title.
  static absl::StatusOr<Table> Open(
      TextFile file, const std::string& sheet,
      std::span<const std::string_view> known_columns);
  static absl::StatusOr<Table> FromRows(
      std::string name, std::unique_ptr<RowSource> source,
      std::span<const std::string_view> known_columns = {});

  // The first row with two cells.
  size_t FirstSplitRow() const;

  std::string name;  // What messages call the file.
  std::string sheet;
  std::vector<std::string>
      other_sheets;  // Those with rows, if none was chosen.
  // "JSON" or "PrefLib" if the rows, and any header, were made from that.
  std::string format;
  bool has_header = false;  // True if that is certain.
  char delimiter = ',';

  std::vector<Row> sample;
  size_t header = 0;  // The likeliest one, as an index into `sample`.
  // The rows after the sample; null if there are none.
  std::unique_ptr<RowSource> rest;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_TABLE_H_
