// The headers of several rows that survey tools export.

#ifndef TOOLS_FILES_TABLES_SURVEY_TOOLS_H_
#define TOOLS_FILES_TABLES_SURVEY_TOOLS_H_

#include <vector>

#include "tools/files/tables/row.h"

namespace stablemate {

// If `rows` begin as an export of Qualtrics or SurveyMonkey does, leaves one
// header in their place, with the questions' words.
void JoinHeaderRows(std::vector<Row>& rows);

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_SURVEY_TOOLS_H_
