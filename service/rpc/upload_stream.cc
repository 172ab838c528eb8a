#include "service/rpc/upload_stream.h"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>

#include "engine/base/status_macros.h"
#include "engine/market/market.h"
#include "service/api/convert.h"
#include "service/api/history.h"
#include "service/api/result.h"
#include "service/rpc/gate.h"
#include "service/study/history_sets.h"
#include "service/study/updates.h"

namespace stablemate {
namespace {

// Joins a request's messages, up to the one that is marked complete.
template <typename Reactor, typename Request>
class Upload : public Reactor {
 public:
  Upload(Resources& resources, Reservation place)
      : resources_(resources),
        place_(std::move(place)),
        memory_(resources.memory) {
    this->StartRead(&part_);
  }

  void OnReadDone(bool ok) final {
    const absl::Status status =
        ok ? AddPart()
           : Invalid(Message("upload_incomplete",
                             "the upload ended, or had a message that does not "
                             "parse, before one marked complete"));
    if (!status.ok()) return this->Finish(ToGrpc(status));
    if (!part_.complete()) return this->StartRead(&part_);
    resources_.pool->Post([this] {
      if (const absl::Status begun = OnComplete(whole_); !begun.ok())
        this->Finish(ToGrpc(begun));
    });
  }

  void OnCancel() final { cancelled_ = true; }
  void OnDone() final { delete this; }

 protected:
  // Runs on the pool. Unless it fails, it must see to it that the call ends.
  virtual absl::Status OnComplete(Request& whole) = 0;

  Reservation& memory() { return memory_; }
  bool cancelled() const { return cancelled_; }

 private:
  absl::Status AddPart() {
    bool has_head = false;
    if constexpr (requires { part_.study_id(); })
      has_head = !part_.study_id().empty();
    if constexpr (requires { part_.settings(); })
      has_head |= part_.has_settings();
    if (std::exchange(started_, true) && has_head)
      return Invalid(Message("upload_repeats_head",
                             "only the first message of an upload may have a "
                             "study id or settings"));
    if constexpr (requires { part_.market(); }) {
      for (const v1::Arm& arm : part_.market().arms())
        pairs_ += arm.ranking_size() + arm.ranking_indices_size();
      RETURN_IF_ERROR(CheckMarketLimits(
          whole_.market().players_size() + part_.market().players_size(),
          whole_.market().arms_size() + part_.market().arms_size(), pairs_));
    }
    if constexpr (requires { part_.history(); }) {
      for (const v1::PairRewards& entry : part_.history().pairs())
        rewards_ += std::max(entry.rewards_size(), 1);
      if (rewards_ > kMaxHistoryRewards) {
        return ResourceExhausted(Message(
            "history_too_large", "a history set has at most {limit} rewards",
            kMaxHistoryRewards));
      }
    }
    RETURN_IF_ERROR(memory_.Grow(static_cast<int64_t>(part_.SpaceUsedLong())));
    whole_.MergeFrom(part_);
    return absl::OkStatus();
  }

  Resources& resources_;
  Reservation place_;
  Reservation memory_;
  Request part_;
  Request whole_;
  std::atomic<bool> cancelled_ = false;
  bool started_ = false;
  int64_t pairs_ = 0;
  int64_t rewards_ = 0;
};

// An upload with one response.
template <typename Request, typename Response>
class StudyUpload final
    : public Upload<grpc::ServerReadReactor<Request>, Request> {
 public:
  StudyUpload(Registry& registry, Reservation place, Response* response)
      : Upload<grpc::ServerReadReactor<Request>, Request>(registry.resources(),
                                                          std::move(place)),
        registry_(registry),
        response_(response) {}

 private:
  absl::Status OnComplete(Request& whole) override { return Handle(whole); }

  absl::Status Handle(v1::UploadStudyRequest& request) {
    this->memory().Set(0);  // The study makes its own reservation.
    v1::UploadStudyRequest whole = std::move(request);
    registry_.Create(whole.study_id(), whole.market(), whole.settings(),
                     std::move(*whole.mutable_history()),
                     [this](absl::StatusOr<v1::Study> study) {
                       if (study.ok()) *response_->mutable_study() = *study;
                       this->Finish(ToGrpc(study.status()));
                     });
    return absl::OkStatus();
  }
  absl::Status Handle(const v1::ObserveRequest& request) {
    return Change(ObserveHistory, request);
  }
  absl::Status Handle(const v1::UpdateStudyRequest& request) {
    return Change(ApplyUpdate, request);
  }

  absl::Status Handle(const v1::PlanRequest& request) {
    Reservation turn(registry_.resources().plans);
    RETURN_IF_ERROR(turn.Grow(1));
    ASSIGN_OR_RETURN(const Settings settings, FromProto(request.settings()));
    ASSIGN_OR_RETURN(auto market, MakeMarket(request.market()));
    RETURN_IF_ERROR(
        this->memory().Grow(StudyBytes(ToStudyProto(*market, settings))));
    ASSIGN_OR_RETURN(*response_,
                     PlanStudy(std::move(market), settings, request.history(),
                               [this] { return !this->cancelled(); }));
    this->Finish(grpc::Status::OK);
    return absl::OkStatus();
  }

  absl::Status Change(auto apply, const Request& request) {
    ASSIGN_OR_RETURN(const std::shared_ptr<Study> study,
                     registry_.Find(request.study_id()));
    study->Post([this, study, apply, &request] {
      const auto done = ReplyWithChange(
          *study, *response_,
          [this](const absl::Status& status) { this->Finish(ToGrpc(status)); });
      if (const absl::Status status = apply(*study, request, done);
          !status.ok())
        done(status);
    });
    return absl::OkStatus();
  }

  Registry& registry_;
  Response* response_;
};

class AssessStream final : public Upload<AssessReactor, v1::AssessRequest> {
 public:
  using Upload::Upload;

  void OnWriteDone(bool ok) override {
    response_.Clear();
    if (ok && parts_ && parts_->Next(*response_.mutable_result()))
      return StartWrite(&response_);
    Finish(ok ? grpc::Status::OK : grpc::Status::CANCELLED);
  }

 private:
  absl::Status OnComplete(v1::AssessRequest& whole) override {
    ASSIGN_OR_RETURN(const Settings settings, FromProto(whole.settings()));
    ASSIGN_OR_RETURN(auto market, MakeMarket(whole.market()));
    RETURN_IF_ERROR(memory().Grow(StudyBytes(ToStudyProto(*market, settings))));
    v1::ReadResultRequest wanted;
    wanted.set_include_comparisons(whole.include_comparisons());
    wanted.set_include_estimates(whole.include_estimates());
    ASSIGN_OR_RETURN(
        parts_, Assess(std::move(market), settings, whole.history(), wanted));
    OnWriteDone(true);
    return absl::OkStatus();
  }

  std::optional<ResultParts> parts_;
  v1::AssessResponse response_;
};

}  // namespace

grpc::ServerReadReactor<v1::UploadStudyRequest>* StartUpload(
    Registry& registry, Reservation place, v1::UploadStudyResponse* response) {
  return new StudyUpload<v1::UploadStudyRequest, v1::UploadStudyResponse>(
      registry, std::move(place), response);
}

grpc::ServerReadReactor<v1::ObserveRequest>* StartUpload(
    Registry& registry, Reservation place, v1::ObserveResponse* response) {
  return new StudyUpload<v1::ObserveRequest, v1::ObserveResponse>(
      registry, std::move(place), response);
}

grpc::ServerReadReactor<v1::UpdateStudyRequest>* StartUpload(
    Registry& registry, Reservation place, v1::UpdateStudyResponse* response) {
  return new StudyUpload<v1::UpdateStudyRequest, v1::UpdateStudyResponse>(
      registry, std::move(place), response);
}

grpc::ServerReadReactor<v1::PlanRequest>* StartUpload(
    Registry& registry, Reservation place, v1::PlanResponse* response) {
  return new StudyUpload<v1::PlanRequest, v1::PlanResponse>(
      registry, std::move(place), response);
}

AssessReactor* StartAssess(Resources& resources, Reservation place) {
  return new AssessStream(resources, std::move(place));
}

}  // namespace stablemate
