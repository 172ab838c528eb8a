// StudyStream is the base class of every stream that follows a study. It sends
// the messages that the subclass produces.
//
// gRPC allows only one write at a time, and one Finish after the last write. To
// obey that, all state here is used only on the study's strand. The next
// message is produced only after the last one was sent. So a client that never
// reads costs the memory of one message, and delays no other client.

#ifndef SERVICE_RPC_STUDY_STREAM_H_
#define SERVICE_RPC_STUDY_STREAM_H_

#include <grpcpp/alarm.h>

#include <memory>
#include <optional>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/time/time.h"
#include "engine/base/status_macros.h"
#include "service/rpc/gate.h"
#include "service/study/study.h"

namespace stablemate {

enum class StreamStep { kWrite, kWait, kEnd };

template <typename Reactor, typename Response>
class StudyStream
    : public Reactor,
      public Follower,
      public std::enable_shared_from_this<StudyStream<Reactor, Response>> {
 public:
  // Makes a `Stream`. It lives until gRPC has ended the call and no task refers
  // to it.
  template <typename Stream, typename... Arguments>
  static Stream* Make(Reservation place, Arguments&&... arguments) {
    const auto stream =
        std::make_shared<Stream>(std::forward<Arguments>(arguments)...);
    stream->self_ = stream;
    stream->place_.emplace(std::move(place));
    return stream.get();
  }

  // Starts following `study`. Called once, before any other method.
  void Open(std::shared_ptr<Study> study) {
    study_ = std::move(study);
    // Opening a result runs the model, and perhaps a simulation.
    study_->PostToPool([this, self = this->shared_from_this()] {
      if (const absl::Status status = Begin(); !status.ok())
        return Close(status);
      Wake();
    });
  }

  void Wake() final {
    if (writing_ || finished_) return;
    if (!end_) {
      const absl::StatusOr<StreamStep> step = NextMessage();
      if (!step.ok() || *step == StreamStep::kEnd) return Close(step.status());
      writing_ = *step == StreamStep::kWrite;
      if (writing_) this->StartWrite(&response_);
      return;
    }
    finished_ = true;
    this->Finish(ToGrpc(*end_));
  }

  void Close(absl::Status status) final {
    if (end_) return;
    end_ = std::move(status);
    study_->followers().Remove(this);
    OnClose();
    Wake();
  }

  void OnWriteDone(bool ok) final {
    Post([this, ok] {
      writing_ = false;
      if (!ok) Close(absl::CancelledError("the client has gone"));
      Wake();
    });
  }

  void OnDone() final {
    place_.reset();
    self_.reset();
  }

 protected:
  // Called once, on the strand, before the first Produce().
  virtual absl::Status OnOpen(LearnerDriver& /*driver*/) {
    return absl::OkStatus();
  }
  // Says what the stream does next. To send a message, fill in `response`,
  // which is empty, and return kWrite.
  virtual absl::StatusOr<StreamStep> Produce(LearnerDriver& driver,
                                             Response& response) = 0;
  virtual void OnClose() {}

  Study& study() const { return *study_; }
  bool opened() const { return study_ != nullptr; }
  bool closed() const { return end_.has_value(); }

  template <typename Work>
  void Post(Work work) {
    study_->Post([self = this->shared_from_this(), work] { work(); });
  }

  // Calls Wake() at `time`. This cancels the time set by any earlier call.
  void WakeAt(absl::Time time) {
    if (time == absl::InfiniteFuture() ||
        std::exchange(wake_time_, time) == time)
      return;
    alarm_ = std::make_unique<grpc::Alarm>();
    alarm_->Set(absl::ToChronoTime(time),
                [this, weak = this->weak_from_this()](bool rang) {
                  const auto self = weak.lock();
                  if (!rang || self == nullptr) return;
                  Post([this] {
                    wake_time_ = absl::InfinitePast();
                    Wake();
                  });
                });
  }

 private:
  absl::Status Begin() {
    ASSIGN_OR_RETURN(LearnerDriver* const driver, study_->driver());
    study_->followers().Add(this->shared_from_this());
    return OnOpen(*driver);
  }

  absl::StatusOr<StreamStep> NextMessage() {
    ASSIGN_OR_RETURN(LearnerDriver* const driver, study_->driver());
    response_.Clear();
    return Produce(*driver, response_);
  }

  std::shared_ptr<StudyStream> self_;
  std::optional<Reservation> place_;
  std::shared_ptr<Study> study_;
  Response response_;
  bool writing_ = false;
  std::optional<absl::Status> end_;
  bool finished_ = false;
  absl::Time wake_time_ = absl::InfinitePast();
  std::unique_ptr<grpc::Alarm> alarm_;
};

}  // namespace stablemate

#endif  // SERVICE_RPC_STUDY_STREAM_H_
