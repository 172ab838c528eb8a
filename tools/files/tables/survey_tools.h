// Survey tools export tables whose header has several rows. This joins them.

#ifndef TOOLS_FILES_TABLES_SURVEY_TOOLS_H_
#define TOOLS_FILES_TABLES_SURVEY_TOOLS_H_

#include <vector>

#include "tools/files/tables/row.h"

namespace stablemate {

// If `rows` begin like an export of Qualtrics or SurveyMonkey, replaces the
// rows of the header by one row that holds the questions.
void JoinHeaderRows(std::vector<Row>& rows);

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_SURVEY_TOOLS_H_
