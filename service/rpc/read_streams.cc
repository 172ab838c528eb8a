#include "service/rpc/read_streams.h"

#include <optional>
#include <ranges>
#include <string>
#include <utility>

#include "absl/time/clock.h"
#include "service/api/history.h"
#include "service/api/result.h"
#include "service/rpc/study_stream.h"

namespace stablemate {
namespace {

// Reserves memory for the copy of a result or batch that a stream is sending. A
// full server must still be readable, so a small copy is never refused, and a
// few large ones may exceed the limit.
class CopyReservation {
 public:
  explicit CopyReservation(const Resources& resources)
      : memory_(resources.memory), overdraft_(resources.overdrafts) {}

  // Replaces the reservation for the previous copy.
  absl::Status Hold(int64_t bytes) {
    constexpr int64_t kSmallCopyBytes = 64 << 10;
    memory_.Set(0);
    overdraft_.Set(0);
    if (bytes > kSmallCopyBytes && !memory_.Grow(bytes).ok())
      RETURN_IF_ERROR(overdraft_.Grow(1));
    memory_.Set(bytes);
    return absl::OkStatus();
  }

 private:
  Reservation memory_;
  Reservation overdraft_;
};

template <typename Response>
class ReadStream
    : public StudyStream<grpc::ServerWriteReactor<Response>, Response> {
 public:
  void OnCancel() final {
    this->Post(
        [this] { this->Close(absl::CancelledError("the client has gone")); });
  }
};

class ResultStream final : public ReadStream<v1::ReadResultResponse> {
 public:
  ResultStream(Resources& resources, v1::ReadResultRequest request)
      : request_(std::move(request)), memory_(resources) {}

 private:
  absl::Status OnOpen(LearnerDriver& driver) override {
    parts_.emplace(driver.learner(), study().summary().value_or(v1::Study()),
                   request_);
    absl::Status status = memory_.Hold(parts_->bytes());
    if (!status.ok()) parts_.reset();
    return status;
  }

  absl::StatusOr<StreamStep> Produce(
      LearnerDriver& /*driver*/, v1::ReadResultResponse& response) override {
    return parts_ && parts_->Next(response) ? StreamStep::kWrite
                                            : StreamStep::kEnd;
  }

  v1::ReadResultRequest request_;
  CopyReservation memory_;
  std::optional<ResultParts> parts_;
};

class WatchStream final : public ReadStream<v1::WatchStudyResponse> {
 private:
  absl::StatusOr<StreamStep> Produce(
      LearnerDriver& driver, v1::WatchStudyResponse& response) override {
    if (sent_last_) return StreamStep::kEnd;
    // A simulator closes thousands of batches a second; a message for each
    // would halve its speed.
    if (driver.running() && absl::Now() < rest_until_) {
      WakeAt(rest_until_);
      return StreamStep::kWait;
    }
    *response.mutable_progress() = driver.progress();
    const std::string now = response.SerializeAsString();
    if (std::exchange(sent_, now) == now) return StreamStep::kWait;
    sent_last_ = !driver.running();
    rest_until_ = absl::Now() + absl::Milliseconds(50);
    return StreamStep::kWrite;
  }

  std::string sent_;
  bool sent_last_ = false;
  absl::Time rest_until_;
};

class ExportStream final : public ReadStream<v1::ExportRewardsResponse> {
 public:
  ExportStream(Resources& resources, bool include_history)
      : memory_(resources), include_history_(include_history) {}

 private:
  absl::Status OnOpen(LearnerDriver& driver) override {
    RETURN_IF_ERROR(study().store().CheckKeepsRecords("rewards to export"));
    last_batch_ = driver.answers().batch_id();
    if (!include_history_) return absl::OkStatus();
    for (const HistorySet& set :
         driver.learner().state().history | std::views::reverse)
      sets_left_.push_back(set.name);
    return absl::OkStatus();
  }

  absl::StatusOr<StreamStep> Produce(
      LearnerDriver& driver, v1::ExportRewardsResponse& response) override {
    while (!history_.Next(*response.mutable_history())) {
      response.clear_history();
      if (sets_left_.empty()) return NextReport(driver, response);
      ASSIGN_OR_RETURN(v1::History set, study().store().LoadHistory(
                                            study().id(), sets_left_.back()));
      RETURN_IF_ERROR(memory_.Hold(static_cast<int64_t>(set.SpaceUsedLong())));
      history_ = HistoryParts(std::move(set));
      sets_left_.pop_back();
    }
    return StreamStep::kWrite;
  }

  absl::StatusOr<StreamStep> NextReport(LearnerDriver& driver,
                                        v1::ExportRewardsResponse& response) {
    history_ = HistoryParts();
    while (!answers_ ||
           !answers_->NextAnswers(slot_, *response.mutable_report())) {
      const int64_t batch_id = answers_ ? answers_->batch_id() + 1 : 1;
      if (batch_id > last_batch_) return StreamStep::kEnd;
      ASSIGN_OR_RETURN(answers_, batch_id == driver.answers().batch_id()
                                     ? driver.answers()
                                     : study().closed_batches().Read(
                                           driver.learner(), batch_id));
      RETURN_IF_ERROR(memory_.Hold(answers_->bytes()));
      slot_ = 0;
    }
    return StreamStep::kWrite;
  }

  CopyReservation memory_;
  bool include_history_;
  std::vector<std::string> sets_left_;  // The next is last.
  HistoryParts history_;
  int64_t last_batch_ = 0;
  std::optional<BatchAnswers> answers_;
  int64_t slot_ = 0;
};

template <typename Stream, typename... Arguments>
Stream* Start(std::shared_ptr<Study> study, Reservation place,
              Arguments&... arguments) {
  auto* stream = Stream::template Make<Stream>(std::move(place), arguments...);
  stream->Open(std::move(study));
  return stream;
}

}  // namespace

grpc::ServerWriteReactor<v1::ReadResultResponse>* StartRead(
    Resources& resources, std::shared_ptr<Study> study, Reservation place,
    const v1::ReadResultRequest& request) {
  return Start<ResultStream>(std::move(study), std::move(place), resources,
                             request);
}

grpc::ServerWriteReactor<v1::WatchStudyResponse>* StartRead(
    Resources& /*resources*/, std::shared_ptr<Study> study, Reservation place,
    const v1::WatchStudyRequest& /*request*/) {
  return Start<WatchStream>(std::move(study), std::move(place));
}

grpc::ServerWriteReactor<v1::ExportRewardsResponse>* StartRead(
    Resources& resources, std::shared_ptr<Study> study, Reservation place,
    const v1::ExportRewardsRequest& request) {
  const bool include_history = request.include_history();
  return Start<ExportStream>(std::move(study), std::move(place), resources,
                             include_history);
}

}  // namespace stablemate
