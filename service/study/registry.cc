#include "service/study/registry.h"

#include <google/protobuf/util/time_util.h>

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/time/clock.h"
#include "engine/base/status_macros.h"
#include "proto/server_level.h"
#include "service/api/convert.h"
#include "service/runtime/log.h"

namespace stablemate {
namespace {

absl::Status Draining() {
  return ErrorStatus(absl::StatusCode::kUnavailable,
                     Message("server_stopping", "the server is shutting down"));
}

absl::Status CheckId(const std::string& id) {
  const auto allowed = [](char c) {
    return absl::ascii_isalnum(c) || c == '.' || c == '_' || c == '-';
  };
  if (!id.empty() && id.size() <= 128 && absl::ascii_isalnum(id[0]) &&
      std::ranges::all_of(id, allowed)) {
    return absl::OkStatus();
  }
  return Invalid(
      Message("bad_study_id",
              "the study id {study} must be 1 to 128 ASCII letters, digits, "
              "'.', '_' or '-', starting with a letter or digit",
              Name(id)));
}

// Stores the study as this release reads it. A failure is only logged.
void StoreAgain(Study& study) {
  if (const auto driver = study.driver(); driver.ok())
    study.Commit({.learner = &(*driver)->learner()},
                 [](const absl::Status&) {});
}

// Answers with the study as it stands, if `status` is OK.
void Reply(const Study& study, const absl::Status& status,
           const Done<v1::Study>& done) {
  if (!status.ok()) return done(status);
  done(study.summary().value_or(v1::Study()));
}

}  // namespace

absl::Status Registry::ListStored() {
  ASSIGN_OR_RETURN(std::vector<StudyHeader> headers,
                   resources_.store->ListStudies());
  const absl::MutexLock lock(&mutex_);
  for (StudyHeader& header : headers) {
    v1::Study& summary = header.summary;
    // Release 0.1.0 certified studies without checking their noise sd.
    const bool is_unchecked =
        IsFromFirstRelease(summary) && summary.settings().has_noise_sd() &&
        summary.progress().status() == v1::STUDY_STATUS_CERTIFIED;
    // Fills in the fields that older releases did not store.
    if (const auto settings = FromProto(summary.settings()); settings.ok())
      SetSettings(*settings, summary);
    StudyReservation reservation =
        StudyReservation::ForStored(resources_, summary);
    auto study =
        std::make_shared<Study>(resources_, std::move(header), /*is_new=*/false,
                                std::move(reservation));
    studies_.emplace(study->id(), study);
    if (is_unchecked) study->Post([study] { StoreAgain(*study); });
  }
  return absl::OkStatus();
}

absl::StatusOr<std::shared_ptr<Study>> Registry::Find(
    const std::string& id) const {
  const absl::ReaderMutexLock lock(&mutex_);
  if (draining_) return Draining();
  const auto found = studies_.find(id);
  if (found == studies_.end()) return NoSuchStudy(id);
  return found->second;
}

std::vector<v1::Study> Registry::List(const std::string& after,
                                      size_t limit) const {
  std::vector<v1::Study> page;
  const absl::ReaderMutexLock lock(&mutex_);
  for (auto next = studies_.upper_bound(after);
       next != studies_.end() && page.size() < limit; ++next) {
    if (std::optional<v1::Study> summary = next->second->summary())
      page.push_back(*std::move(summary));
  }
  return page;
}

void Registry::Create(const std::string& id, const v1::Market& market,
                      const v1::Settings& settings, v1::History history,
                      const Done<v1::Study>& done) {
  const auto start = [&]() -> absl::Status {
    RETURN_IF_ERROR(CheckId(id));
    StudySpec spec{.history =
                       std::make_shared<v1::History>(std::move(history))};
    ASSIGN_OR_RETURN(spec.settings, FromProto(settings));
    ASSIGN_OR_RETURN(spec.market, MakeMarket(market));
    return StartCreating(id, spec, done);
  };
  if (const absl::Status status = start(); !status.ok()) done(status);
}

absl::Status Registry::StartCreating(const std::string& id,
                                     const StudySpec& spec,
                                     const Done<v1::Study>& done) {
  std::shared_ptr<Study> study;
  bool is_new = false;
  {
    const absl::MutexLock lock(&mutex_);
    if (draining_) return Draining();
    const auto found = studies_.find(id);
    is_new = found == studies_.end();
    if (is_new) {
      v1::Study summary = ToStudyProto(*spec.market, spec.settings);
      summary.set_id(id);
      ASSIGN_OR_RETURN(study, Add(std::move(summary)));
    } else {
      study = found->second;
    }
  }
  if (is_new) {
    study->Start([=, this] { FinishCreating(*study, spec, done); });
    return absl::OkStatus();
  }
  study->Post([=, this] {
    const DoneStatus reply = [=](const absl::Status& status) {
      Reply(*study, status, done);
    };
    absl::Status status = CreateAgain(*study, spec, reply);
    // It was deleted while this task waited, which has freed the id.
    if (absl::IsNotFound(status)) status = StartCreating(id, spec, done);
    if (!status.ok()) done(status);
  });
  return absl::OkStatus();
}

void Registry::FinishCreating(Study& study, const StudySpec& spec,
                              const Done<v1::Study>& done) {
  const DoneStatus created = [this, &study, done,
                              algorithm = spec.settings.algorithm,
                              pairs = spec.market->num_pairs()](
                                 const absl::Status& status) {
    if (status.ok()) {
      Log(LogLevel::kInfo, "study_created",
          {{"study", study.id()}, {"algorithm", algorithm}, {"pairs", pairs}});
    } else {
      study.Close(status);
      Remove(study);
    }
    Reply(study, status, done);
  };
  if (const absl::Status status = CreateFirstTime(study, spec, created);
      !status.ok())
    created(status);
}

absl::StatusOr<std::shared_ptr<Study>> Registry::Add(v1::Study summary) {
  ASSIGN_OR_RETURN(StudyReservation reservation,
                   StudyReservation::ForNew(resources_, summary));
  // In nanoseconds, since clients use it to notice that an id was used again.
  *summary.mutable_create_time() =
      google::protobuf::util::TimeUtil::NanosecondsToTimestamp(
          absl::GetCurrentTimeNanos());
  const int64_t budget = summary.settings().max_matchings();
  auto study = std::make_shared<Study>(resources_,
                                       StudyHeader{std::move(summary), budget},
                                       /*is_new=*/true, std::move(reservation));
  studies_.emplace(study->id(), study);
  return study;
}

void Registry::Delete(const std::string& id, const DoneStatus& done) {
  const absl::StatusOr<std::shared_ptr<Study>> found = Find(id);
  if (!found.ok()) return done(found.status());
  (*found)->Post([this, done, study = *found] {
    study->Erase([this, done, study](const absl::Status& status) {
      if (status.ok()) Remove(*study);
      done(status);
    });
  });
}

void Registry::Remove(const Study& study) {
  const absl::MutexLock lock(&mutex_);
  studies_.erase(study.id());
}

void Registry::Drain() {
  std::map<std::string, std::shared_ptr<Study>> studies;
  {
    const absl::MutexLock lock(&mutex_);
    draining_ = true;
    studies = studies_;
  }
  for (const auto& entry : studies) {
    entry.second->Post([study = entry.second] { study->Close(Draining()); });
  }
}

}  // namespace stablemate
