// Writes a result's matching as a table, with one row for each player.

#ifndef TOOLS_REPORT_MATCHING_TABLE_H_
#define TOOLS_REPORT_MATCHING_TABLE_H_

#include <string>

#include "stablemate/v1/service.pb.h"
#include "tools/files/tables/table_writer.h"

namespace stablemate {

// `value_heading` is the heading of the column of means. The result of `solve`
// has no study, and so no columns for estimates.
void WriteMatching(const v1::ReadResultResponse& result,
                   const std::string& value_heading, TableWriter& table);

}  // namespace stablemate

#endif  // TOOLS_REPORT_MATCHING_TABLE_H_
