#include "service/rpc/pages.h"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "engine/status_macros.h"
#include "service/names.h"

namespace stablemate {
namespace {

// A token is N numbers joined by dots; an empty one is all zeros.
template <size_t N>
absl::StatusOr<std::array<int64_t, N>> ParseToken(const std::string& token) {
  std::array<int64_t, N> numbers{};
  if (token.empty()) return numbers;
  const std::vector<absl::string_view> fields =
      absl::StrSplit(token, absl::MaxSplits('.', N));
  bool valid = fields.size() == N;
  for (size_t i = 0; valid && i < N; ++i)
    valid = absl::SimpleAtoi(fields[i], &numbers[i]) && numbers[i] >= 0;
  if (!valid) return Invalid("the page token did not come from this call");
  return numbers;
}

}  // namespace

absl::Status ReadPage(Study& study, const v1::DescribeStudyRequest& request,
                      v1::DescribeStudyResponse& response) {
  ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
  ASSIGN_OR_RETURN(const auto token, ParseToken<1>(request.page_token()));
  int64_t next = std::min<int64_t>(token[0], kMaxPlayers + kMaxArms);
  v1::Description& description = *response.mutable_description();
  if (next == 0)
    *description.mutable_study() = study.summary().value_or(v1::Study());
  if (DescribeNames(driver->learner().market(), next, description))
    response.set_next_page_token(absl::StrCat(next));
  return absl::OkStatus();
}

absl::Status ReadPage(Study& study, const v1::AskRequest& request,
                      v1::AskResponse& response) {
  ASSIGN_OR_RETURN(LearnerDriver* const driver, study.driver());
  ASSIGN_OR_RETURN(
      const PlayerSet players,
      PlayerSet::Named(driver->learner().market(), request.players()));
  ASSIGN_OR_RETURN(const auto token, ParseToken<3>(request.page_token()));
  *response.mutable_progress() = driver->progress();
  const int64_t batch_id = driver->answers().batch_id();
  if (!driver->running() || (token[0] != 0 && token[0] != batch_id))
    return absl::OkStatus();

  LayoutCursor cursor{token[1], token[2]};
  driver->NextPart(
      [&players](PlayerId player) { return players.contains(player); }, cursor,
      *response.mutable_batch());
  if (!cursor.at_end)
    response.set_next_page_token(
        absl::StrCat(batch_id, ".", cursor.matching, ".", cursor.repeat));
  return absl::OkStatus();
}

}  // namespace stablemate
