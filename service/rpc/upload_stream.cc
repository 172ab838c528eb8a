#include "service/rpc/upload_stream.h"

#include <utility>

#include "engine/market.h"
#include "engine/status_macros.h"
#include "service/rpc/gate.h"

namespace stablemate {
namespace {

class UploadStream final : public UploadReactor {
 public:
  UploadStream(Registry& registry, Reservation place,
               v1::UploadStudyResponse* response)
      : registry_(registry),
        place_(std::move(place)),
        memory_(registry.resources().memory),
        response_(response) {
    StartRead(&part_);
  }

  void OnReadDone(bool ok) override {
    const absl::Status status =
        ok ? AddPart()
           : Invalid(
                 "the upload ended, or had a message that does not parse, "
                 "before one marked complete");
    if (!status.ok()) return Finish(ToGrpc(status));
    if (!part_.complete()) return StartRead(&part_);
    registry_.resources().pool->Post([this] {
      memory_.Set(0);  // The study makes its own reservation.
      const v1::UploadStudyRequest whole = std::move(whole_);
      registry_.Create(whole.study_id(), whole.market(), whole.settings(),
                       [this](absl::StatusOr<v1::Study> study) {
                         if (study.ok()) *response_->mutable_study() = *study;
                         Finish(ToGrpc(study.status()));
                       });
    });
  }

  void OnDone() override { delete this; }

 private:
  absl::Status AddPart() {
    if (std::exchange(started_, true) &&
        (!part_.study_id().empty() || part_.has_settings())) {
      return Invalid(
          "only the first message of an upload "
          "may have a study id or settings");
    }
    for (const v1::Arm& arm : part_.market().arms())
      pairs_ += arm.ranking_size() + arm.ranking_indices_size();
    RETURN_IF_ERROR(CheckMarketLimits(
        whole_.market().players_size() + part_.market().players_size(),
        whole_.market().arms_size() + part_.market().arms_size(), pairs_));
    RETURN_IF_ERROR(memory_.Grow(static_cast<int64_t>(part_.SpaceUsedLong())));
    whole_.MergeFrom(part_);
    return absl::OkStatus();
  }

  Registry& registry_;
  Reservation place_;
  Reservation memory_;
  v1::UploadStudyResponse* response_;
  v1::UploadStudyRequest part_;
  v1::UploadStudyRequest whole_;
  bool started_ = false;
  int64_t pairs_ = 0;
};

}  // namespace

UploadReactor* StartUpload(Registry& registry, Reservation place,
                           v1::UploadStudyResponse* response) {
  return new UploadStream(registry, std::move(place), response);
}

}  // namespace stablemate
