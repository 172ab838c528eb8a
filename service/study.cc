#include "service/study.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"
#include "engine/quote.h"
#include "engine/setting_table.h"
#include "engine/status_macros.h"
#include "service/convert.h"
#include "service/log.h"

namespace stablemate {
namespace {

// Up to this size, and without a disk, a study's tasks take microseconds.
constexpr int kMostPairsForBriefTasks = 1000;

// Suspends the strand. The store's callback resumes it, with `then` first.
Store::Callback SuspendUntilStored(const std::shared_ptr<Strand>& strand,
                                   DoneStatus then) {
  strand->Suspend();
  return [strand, then = std::move(then)](const absl::Status& status) {
    strand->Resume([then, status] { then(status); });
  };
}

}  // namespace

absl::Status NoSuchStudy(const std::string& id) {
  return absl::NotFoundError(absl::StrCat("there is no study ", Quote(id)));
}

int64_t StudyBytes(const v1::Study& study) {
  const int64_t agents = study.player_count() + study.arm_count();
  return (16 << 10) + agents * (kMaxNameBytes + 100) +
         int64_t{study.pair_count()} * 200 +
         // What `certified` remembers of claims, up to its limit.
         int64_t{std::min(study.pair_count(), 2048)} * 320;
}

Study::Study(Resources& resources, StudyRecord record, bool listed,
             Reservation count, Reservation memory)
    : resources_(resources),
      id_(record.summary.id()),
      first_max_matchings_(record.first_max_matchings),
      strand_(std::make_shared<Strand>(
          *resources.pool,
          resources.store == nullptr &&
              record.summary.pair_count() <= kMostPairsForBriefTasks)),
      count_(std::move(count)),
      memory_(std::move(memory)),
      replayed_(record.summary.replayed()),
      summary_(std::move(record.summary)),
      listed_(listed) {
  if (!listed) strand_->Suspend();
}

std::optional<v1::Study> Study::summary() const {
  const absl::MutexLock lock(&mutex_);
  return listed_ ? std::optional(summary_) : std::nullopt;
}

absl::StatusOr<LearnerDriver*> Study::driver() {
  RETURN_IF_ERROR(closed_);
  if (driver_ != nullptr) return driver_.get();
  if (const absl::Status status = Load(); !status.ok()) {
    Log(LogLevel::kError, "study_unreadable",
        {{"study", id_}, {"cause", status.ToString()}});
    return absl::Status(
        status.code(),
        absl::StrCat("cannot read study ", Quote(id_), ": ", status.message()));
  }
  return driver_.get();
}

absl::Status Study::Load() {
  ASSIGN_OR_RETURN(std::unique_ptr<Learner> learner,
                   resources_.store->LoadLearner(id_));
  auto driver = std::make_unique<LearnerDriver>(std::move(learner));
  ASSIGN_OR_RETURN(
      const std::vector<v1::Report> reports,
      resources_.store->LoadReports(id_, driver->answers().batch_id()));

  for (const v1::Report& report : reports) {
    if (const auto receipt =
            driver->Take(report, /*validate_only=*/false, nullptr);
        !receipt.ok()) {
      return DataLoss(receipt.status().message());
    }
  }
  driver_ = std::move(driver);
  Publish();
  return absl::OkStatus();
}

void Study::Start(std::shared_ptr<const Market> market,
                  const Settings& settings, const DoneStatus& done) {
  const auto started = [this, done, algorithm = settings.algorithm,
                        pairs =
                            market->num_pairs()](const absl::Status& status) {
    if (status.ok()) {
      Log(LogLevel::kInfo, "study_created",
          {{"study", id_}, {"algorithm", algorithm}, {"pairs", pairs}});
    } else {
      Close(status);
    }
    done(status);
  };
  strand_->Resume([self = shared_from_this(), market = std::move(market),
                   settings, started] {
    absl::StatusOr<std::unique_ptr<Learner>> learner =
        Learner::Create(market, settings);
    if (!learner.ok()) return started(learner.status());
    self->driver_ = std::make_unique<LearnerDriver>(*std::move(learner));
    self->Commit({.is_new = true, .learner = &self->driver_->learner()},
                 started);
  });
}

absl::StatusOr<v1::Receipt> Study::Take(const v1::Report& report,
                                        bool validate_only) {
  ASSIGN_OR_RETURN(LearnerDriver* const live, driver());
  const int64_t batch_id = report.batch_id();
  if (batch_id < 1 || batch_id > live->learner().progress().batches) {
    return live->Take(report, validate_only,
                      resources_.store == nullptr ? &last_closed_ : nullptr);
  }
  const auto is_at_hand = [&] {
    return last_closed_ && last_closed_->batch_id() == batch_id;
  };
  if (!is_at_hand() && resources_.store != nullptr) {
    ASSIGN_OR_RETURN(last_closed_, ReadClosedBatch(batch_id));
    Publish();
  }
  if (is_at_hand()) return last_closed_->Take(report, /*validate_only=*/true);
  return absl::AlreadyExistsError(
      absl::StrCat("batch ", batch_id,
                   " is already answered, and this server stores no rewards to "
                   "compare with"));
}

void Study::Tell(const v1::Report& report, bool validate_only,
                 const Done<v1::Receipt>& done) {
  absl::StatusOr<v1::Receipt> receipt = Take(report, validate_only);
  Counters& counters = resources_.counters;
  if (!receipt.ok()) ++counters.refused_reports;
  if (!receipt.ok() || validate_only) return done(std::move(receipt));
  counters.duplicate_rewards += receipt->duplicates();
  if (receipt->accepted() == 0) return done(std::move(receipt));

  replayed_ |= report.replayed();
  const bool closed_batch = driver_->answers().batch_id() != report.batch_id();
  if (closed_batch && resources_.store != nullptr) last_closed_.reset();
  Commit({.learner = closed_batch ? &driver_->learner() : nullptr,
          .report = &report},
         [this, done, closed_batch,
          receipt = *std::move(receipt)](const absl::Status& status) {
           if (!status.ok()) return done(status);
           resources_.counters.rewards += receipt.accepted();
           resources_.counters.batches += closed_batch ? 1 : 0;
           if (!driver_->running()) {
             const v1::Progress progress = driver_->progress();
             Log(LogLevel::kInfo, "study_stopped",
                 {{"study", id_},
                  {"status", v1::StudyStatus_Name(progress.status())},
                  {"matchings", progress.matchings()}});
           }
           done(receipt);
         });
}

void Study::RaiseBudget(int64_t max_matchings, const DoneStatus& done) {
  const absl::StatusOr<LearnerDriver*> live = driver();
  const absl::Status status =
      live.ok() ? (*live)->RaiseBudget(max_matchings) : live.status();
  if (!status.ok()) return done(status);
  Commit({.learner = &driver_->learner()}, done);
}

void Study::StoreAgain() {
  if (driver().ok())
    Commit({.learner = &driver_->learner()}, [](const absl::Status&) {});
}

void Study::Erase(const DoneStatus& done) {
  if (!closed_.ok()) return done(closed_);
  const auto erased = [self = shared_from_this(),
                       done](const absl::Status& status) {
    if (status.ok()) {
      self->Close(NoSuchStudy(self->id_));
      self->last_closed_.reset();
      self->driver_.reset();
      self->count_.Set(0);
      self->memory_.Set(0);
      Log(LogLevel::kInfo, "study_deleted", {{"study", self->id_}});
      const absl::MutexLock lock(&self->mutex_);
      self->listed_ = false;
    }
    done(status);
  };
  if (resources_.store == nullptr) return erased(absl::OkStatus());
  resources_.store->Erase(id_, SuspendUntilStored(strand_, erased));
}

void Study::Commit(StoreChange change, const DoneStatus& done) {
  const auto committed = [self = shared_from_this(),
                          done](const absl::Status& status) {
    if (status.ok()) {
      self->Publish();
    } else {
      Log(LogLevel::kError, "write_failed",
          {{"study", self->id_}, {"cause", status.ToString()}});
      self->driver_.reset();
    }
    done(status);
    if (status.ok()) self->WakeFollowers();
  };
  if (resources_.store == nullptr) return committed(absl::OkStatus());
  change.record = {CurrentSummary(), first_max_matchings_};
  resources_.store->Commit(change, SuspendUntilStored(strand_, committed));
}

// Updates the fields of a summary that can change.
void Study::Refresh(v1::Study& summary) const {
  *summary.mutable_progress() = driver_->progress();
  SetSettings(driver_->learner().settings(), summary);
  summary.set_replayed(replayed_);
}

v1::Study Study::CurrentSummary() const {
  const absl::MutexLock lock(&mutex_);
  v1::Study summary = summary_;
  Refresh(summary);
  return summary;
}

void Study::Publish() {
  const absl::MutexLock lock(&mutex_);
  Refresh(summary_);
  listed_ = true;
  memory_.Set(StudyBytes(summary_) + driver_->answers().bytes() +
              (last_closed_ ? last_closed_->bytes() : 0));
}

void Study::CreateAgain(const Market& market, Settings settings,
                        const DoneStatus& done) {
  if (const absl::Status status = driver().status(); !status.ok())
    return done(status);
  const Learner& learner = driver_->learner();
  if (settings.max_matchings == first_max_matchings_)
    settings.max_matchings = learner.settings().max_matchings;
  const bool same_market = market == learner.market();
  if (same_market && settings == learner.settings())
    return done(absl::OkStatus());
  if (same_market && learner.CanRestateNoise(settings)) {
    driver_->RestateNoise(settings);
    return Commit({.learner = &learner}, done);
  }
  done(absl::AlreadyExistsError(absl::StrCat(
      "study ", Quote(id_), " already exists with ",
      same_market
          ? "other settings (" + Differences(learner.settings(), settings) + ")"
          : "another market",
      learner.progress().noise_conflict
          ? "; only its noise sd can change, to auto or a larger one, and only "
            "with the certified algorithm"
          : "")));
}

absl::StatusOr<BatchAnswers> Study::ReadClosedBatch(int64_t batch_id) {
  ASSIGN_OR_RETURN(const LearnerDriver* live, driver());
  ASSIGN_OR_RETURN(const std::vector<v1::Report> reports,
                   resources_.store->LoadReports(id_, batch_id));
  return BatchAnswers::FromReports(live->learner(), batch_id, reports);
}

void Study::Unfollow(const Follower* follower) {
  std::erase_if(followers_, [follower](const auto& each) {
    return each.get() == follower;
  });
}

void Study::WakeFollowers() {
  // A copy, because a follower that ends takes itself off the list.
  for (const auto& follower : std::vector(followers_)) follower->Wake();
}

void Study::Close(const absl::Status& status) {
  closed_.Update(status);
  for (const auto& follower : std::exchange(followers_, {}))
    follower->Close(status);
}

}  // namespace stablemate
