// Writes all of a study's rewards as a table, which is a history or replay
// file.

#ifndef TOOLS_FILES_SHEETS_REWARD_EXPORT_H_
#define TOOLS_FILES_SHEETS_REWARD_EXPORT_H_

#include "tools/client/study_client.h"
#include "tools/files/tables/table_writer.h"

namespace stablemate {

// If `escape` is true, both functions make the names safe to show on a
// terminal.
absl::StatusOr<v1::Description> DescribeForOutput(const StudyClient& client,
                                                  bool escape);
absl::Status WriteRewards(const StudyClient& client, bool escape,
                          TableWriter& table);

}  // namespace stablemate

#endif  // TOOLS_FILES_SHEETS_REWARD_EXPORT_H_
