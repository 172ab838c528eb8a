#include "tools/files/tables/survey_tools.h"

#include <algorithm>
#include <string>

#include "tools/files/tables/cell_text.h"

namespace stablemate {

void JoinHeaderRows(std::vector<Row>& rows) {
  if (rows.size() < 3) return;
  // Qualtrics: the questions' codes, their words, and perhaps their ids.
  const bool has_ids = rows[2][0].starts_with("{\"ImportId\"");
  if (has_ids) rows.erase(rows.begin() + 2);
  if (has_ids || (rows[0][0] == "StartDate" && rows[1][0] == "Start Date")) {
    rows.erase(rows.begin());
    return;
  }
  // SurveyMonkey: each question once, above its parts.
  if (HeaderKey(rows[0][0]) != "respondentid" || !rows[1][0].empty()) return;
  Row header;
  header.Start(rows[0].line());
  header.set_last_line(rows[1].last_line());
  constexpr size_t kMostRepeated = 200;
  std::string_view question;
  for (int i = 0; i < std::max(rows[0].size(), rows[1].size()); ++i) {
    if (!rows[0][i].empty()) question = rows[0][i].substr(0, kMostRepeated);
    const std::string_view part = rows[1][i];
    header.Add(part.empty() || part.ends_with("Response")
                   ? std::string(rows[0][i])
                   : std::string(question) + " [" + std::string(part) + "]");
  }
  rows[1] = header;
  rows.erase(rows.begin());
}

}  // namespace stablemate
