#include "service/rpc/read_streams.h"

#include <grpcpp/alarm.h>

#include <chrono>
#include <optional>
#include <string>
#include <utility>

#include "service/result.h"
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
    if (resting_ && driver.running()) return StreamStep::kWait;
    *response.mutable_progress() = driver.progress();
    const std::string now = response.SerializeAsString();
    if (std::exchange(sent_, now) == now) return StreamStep::kWait;
    sent_last_ = !driver.running();
    if (!sent_last_) Rest();
    return StreamStep::kWrite;
  }

  // A simulator closes thousands of batches a second; a message for each would
  // halve its speed.
  void Rest() {
    resting_ = true;
    alarm_ = std::make_unique<grpc::Alarm>();
    alarm_->Set(
        std::chrono::system_clock::now() + std::chrono::milliseconds(50),
        [this, weak = weak_from_this()](bool /*rang*/) {
          const auto self = weak.lock();
          if (self == nullptr) return;
          Post([this] {
            resting_ = false;
            Wake();
          });
        });
  }

  std::string sent_;
  bool sent_last_ = false;
  bool resting_ = false;
  std::unique_ptr<grpc::Alarm> alarm_;
};

class ExportStream final : public ReadStream<v1::ExportRewardsResponse> {
 public:
  explicit ExportStream(Resources& resources) : memory_(resources) {}

 private:
  absl::Status OnOpen(LearnerDriver& driver) override {
    last_batch_ = driver.answers().batch_id();
    return absl::OkStatus();
  }

  absl::StatusOr<StreamStep> Produce(
      LearnerDriver& driver, v1::ExportRewardsResponse& response) override {
    while (!answers_ ||
           !answers_->NextAnswers(slot_, *response.mutable_report())) {
      const int64_t batch_id = answers_ ? answers_->batch_id() + 1 : 1;
      if (batch_id > last_batch_) return StreamStep::kEnd;
      ASSIGN_OR_RETURN(answers_, batch_id == driver.answers().batch_id()
                                     ? driver.answers()
                                     : study().ReadClosedBatch(batch_id));
      RETURN_IF_ERROR(memory_.Hold(answers_->bytes()));
      slot_ = 0;
    }
    return StreamStep::kWrite;
  }

  CopyReservation memory_;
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
    const v1::ExportRewardsRequest& /*request*/) {
  if (resources.store == nullptr) {
    return Refuse<grpc::ServerWriteReactor<v1::ExportRewardsResponse>>(
        FailedPrecondition(
            "this server runs in memory, and keeps no rewards to export"));
  }
  return Start<ExportStream>(std::move(study), std::move(place), resources);
}

}  // namespace stablemate
