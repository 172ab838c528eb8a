#include "service/rpc/pages.h"

#include <algorithm>
#include <array>
#include <string>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "engine/base/status_macros.h"
#include "service/api/names.h"
#include "service/study/change_builder.h"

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
  if (!valid)
    return Invalid(Message("bad_page_token",
                           "the page token did not come from this call"));
  return numbers;
}

absl::Status CheckWorker(const v1::AskRequest& request) {
  if (request.has_lease() == request.worker_id().empty() ||
      request.worker_id().size() > 128)
    return Invalid(
        Message("bad_worker_id",
                "a lease and a worker id of 1 to 128 bytes go together"));
  if (request.has_lease() &&
      !(request.players().empty() && request.page_token().empty()))
    return Invalid(Message("worker_names_players",
                           "a worker of the pool takes whole matchings, "
                           "without players or a page token"));
  return CheckLease(request.lease());
}

}  // namespace

absl::Status ReadPage(Study& study, const v1::DescribeStudyRequest& request,
                      v1::DescribeStudyResponse& response) {
  ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
  ASSIGN_OR_RETURN(const auto token, ParseToken<3>(request.page_token()));
  NamesCursor cursor{token[0], token[1], token[2]};
  v1::Description& description = *response.mutable_description();
  if (cursor.next == 0)
    *description.mutable_study() = study.summary().value_or(v1::Study());
  if (DescribeNames(driver->learner().market(), cursor, description))
    response.set_next_page_token(
        absl::StrCat(cursor.next, ".", cursor.players, ".", cursor.arms));
  return absl::OkStatus();
}

absl::Status ReadPage(Study& study, const v1::AskRequest& request,
                      v1::AskResponse& response) {
  RETURN_IF_ERROR(CheckWorker(request));
  ASSIGN_OR_RETURN(LearnerDriver* const driver, study.driver());
  ASSIGN_OR_RETURN(
      const PlayerSet players,
      PlayerSet::Named(driver->learner().market(), request.players()));
  ASSIGN_OR_RETURN(const auto token, ParseToken<2>(request.page_token()));
  *response.mutable_progress() = driver->progress();
  const int64_t batch_id = driver->answers().batch_id();
  if (!driver->running() || (token[0] != 0 && token[0] != batch_id))
    return absl::OkStatus();

  response.mutable_batch()->set_id(batch_id);
  if (request.has_lease()) {
    // Streams that wait for work must learn when this lease runs out.
    if (driver->Lease("call " + request.worker_id(), request.lease(),
                      *response.mutable_batch()))
      study.followers().WakeAll();
    return absl::OkStatus();
  }
  const Market& market = driver->learner().market();
  LayoutCursor cursor{token[1]};
  driver->NextPart(
      [&](PairId pair) { return players.contains(market.player_of(pair)); },
      cursor, *response.mutable_batch());
  if (!cursor.at_end())
    response.set_next_page_token(absl::StrCat(batch_id, ".", cursor.next));
  return absl::OkStatus();
}

absl::Status ReadPage(Study& study, const v1::ListChangesRequest& request,
                      v1::ListChangesResponse& response) {
  constexpr size_t kFullPageBytes = 1 << 20;
  RETURN_IF_ERROR(study.driver().status());

  ASSIGN_OR_RETURN(auto after, ParseToken<1>(request.page_token()));
  for (size_t bytes = 0; bytes < kFullPageBytes;) {
    ASSIGN_OR_RETURN(std::optional<v1::Change> change,
                     study.store().LoadNextChange(study.id(), after[0]));
    if (!change) return absl::OkStatus();
    v1::Change& listed = *response.add_changes();
    listed = WithText(*std::move(change));
    bytes += listed.ByteSizeLong();
  }
  response.set_next_page_token(absl::StrCat(after[0]));
  return absl::OkStatus();
}

}  // namespace stablemate
