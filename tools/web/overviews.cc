#include "tools/web/overviews.h"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "absl/time/clock.h"
#include "engine/base/status_macros.h"
#include "service/programme/await.h"

namespace stablemate {
namespace {

constexpr size_t kMostKept = 16;
constexpr int kNiceness = 10;
// A study that moves faster than its result can be worked out gets at most a
// twentieth of one worker's time.
constexpr int kRestForEachSecondOfWork = 19;
// Above this, confidences take long enough to show the matching without them
// first.
constexpr double kMostMeansAtOnce = 5000;

}  // namespace

absl::Status Overviews::Get(const std::shared_ptr<Study>& study,
                            const v1::GetOverviewRequest& request,
                            v1::GetOverviewResponse& response) {
  std::shared_ptr<const Overview> overview;
  {
    const absl::MutexLock lock(&mutex_);
    const std::shared_ptr<Entry> entry = EntryOf(study);
    const int64_t wanted = study->revision();
    if ((entry->revision != wanted || !entry->error.ok()) &&
        !entry->is_working && absl::Now() >= entry->rest_until) {
      entry->is_working = true;
      entry->error = absl::OkStatus();
      workers_.Post([this, study, entry] { Work(*study, *entry); });
    }
    const auto is_ready = [&] {
      return !entry->is_working || entry->revision >= wanted;
    };
    mutex_.AwaitWithTimeout(absl::Condition(&is_ready), absl::Seconds(1));
    RETURN_IF_ERROR(entry->error);
    // A guess may be out of date, but a certificate may have been lost.
    if (entry->revision == study->revision() ||
        (entry->overview && !entry->overview->is_certified()))
      overview = entry->overview;
    response.set_updating(!entry->is_whole ||
                          entry->revision != study->revision());
  }
  std::optional<v1::Study> summary = study->summary();
  if (!summary) return NoSuchStudy(study->id());
  *response.mutable_study() = *std::move(summary);
  return overview == nullptr ? absl::OkStatus()
                             : overview->Fill(request, response);
}

std::shared_ptr<Overviews::Entry> Overviews::EntryOf(
    const std::shared_ptr<Study>& study) {
  std::shared_ptr<Entry>& kept = entries_[study->id()];
  // An id may have been deleted and used again.
  if (kept == nullptr || kept->study.lock() != study)
    kept = std::make_shared<Entry>(Entry{study});
  kept->last_use = absl::Now();
  std::shared_ptr<Entry> entry = kept;
  std::erase_if(entries_,
                [](const auto& each) { return each.second->study.expired(); });
  if (entries_.size() > kMostKept) {
    entries_.erase(std::ranges::min_element(
        entries_, {}, [](const auto& each) { return each.second->last_use; }));
  }
  return entry;
}

void Overviews::Work(Study& study, Entry& entry) {
  setpriority(PRIO_PROCESS, gettid(),
              kNiceness);  // On Linux, of this thread alone.
  const absl::Time start = absl::Now();
  const absl::Status status = Renew(study, entry);
  const absl::Time end = absl::Now();
  const absl::MutexLock lock(&mutex_);
  entry.is_working = false;
  entry.error = status;
  if (entry.revision != study.revision() &&
      study.summary().value_or(v1::Study()).progress().status() ==
          v1::STUDY_STATUS_RUNNING)
    entry.rest_until = end + (end - start) * kRestForEachSecondOfWork;
}

absl::Status Overviews::Renew(Study& study, Entry& entry) {
  v1::Study summary = study.summary().value_or(v1::Study());
  Reservation memory(resources_.memory);
  // A full server must still be readable, and there are only two workers.
  memory.Set(StudyBytes(summary));
  std::shared_ptr<const Market> market;
  Settings settings;
  LearnerState state;
  int64_t revision = 0;
  RETURN_IF_ERROR(Await(study, [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
    market = driver->learner().shared_market();
    settings = driver->learner().settings();
    state = driver->learner().Snapshot();
    summary = study.summary().value_or(v1::Study());
    revision = study.revision();
    return absl::OkStatus();
  }));
  ASSIGN_OR_RETURN(const std::unique_ptr<Learner> copy,
                   Learner::Restore(market, settings, std::move(state)));
  // Beside a guarantee, an estimate would only confuse.
  const bool needs_confidence =
      summary.progress().status() != v1::STUDY_STATUS_CERTIFIED &&
      copy->view().num_means() <= kMostMeansModelled;
  const auto publish = [&](bool with_confidence) {
    auto overview = std::make_shared<const Overview>(
        *copy, summary, with_confidence, Reservation(resources_.memory));
    const absl::MutexLock lock(&mutex_);
    entry.overview = std::move(overview);
    entry.revision = revision;
    entry.is_whole = with_confidence == needs_confidence;
  };
  if (!needs_confidence || copy->view().num_means() > kMostMeansAtOnce)
    publish(false);
  if (needs_confidence) publish(true);
  return absl::OkStatus();
}

}  // namespace stablemate
