#include "service/store/memory_store.h"

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "absl/synchronization/mutex.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

class MemoryStore final : public Store {
 public:
  bool keeps_records() const override { return false; }
  bool uses_disk() const override { return false; }
  Stats stats() const override { return {}; }

  int64_t BytesInMemory(const std::string& id) const override {
    constexpr int64_t kPointBytes = 200;
    const absl::MutexLock lock(&mutex_);
    return std::ssize(Find(id).points) * kPointBytes;
  }

  void Commit(const StudyHeader& header, const StoreWrite& write,
              Strand& /*strand*/, Callback done) override {
    if (write.is_new || write.point != nullptr) {
      const absl::MutexLock lock(&mutex_);
      Kept& kept = studies_[header.summary.id()];
      if (write.is_new) kept.first_market = write.learner->shared_market();
      if (write.point != nullptr) kept.Add(*write.point);
    }
    done(absl::OkStatus());
  }

  void AddParticipation(const std::string& /*id*/,
                        const store::Participation& /*entry*/,
                        Strand& /*strand*/, Callback done) override {
    done(absl::OkStatus());
  }

  void Erase(const std::string& id, Strand& /*strand*/,
             Callback done) override {
    {
      const absl::MutexLock lock(&mutex_);
      studies_.erase(id);
    }
    done(absl::OkStatus());
  }

  absl::StatusOr<std::shared_ptr<const Market>> LoadFirstMarket(
      const std::string& id) override {
    const absl::MutexLock lock(&mutex_);
    if (const auto& market = Find(id).first_market) return market;
    return DataLoss("its market is missing");
  }

  absl::StatusOr<std::vector<v1::ProgressPoint>> LoadProgress(
      const std::string& id) override {
    const absl::MutexLock lock(&mutex_);
    return Find(id).points;
  }

  absl::StatusOr<std::vector<StudyHeader>> ListStudies() override {
    return std::vector<StudyHeader>();
  }
  absl::StatusOr<std::vector<store::Participation>> LoadParticipation(
      const std::string& /*id*/) override {
    return std::vector<store::Participation>();
  }

  absl::StatusOr<std::unique_ptr<Learner>> LoadLearner(
      const std::string& /*id*/) override {
    return CheckKeepsRecords("snapshots");
  }
  absl::StatusOr<StoredBatch> LoadBatch(const std::string& /*id*/,
                                        int64_t /*batch_id*/) override {
    return CheckKeepsRecords("earlier batches");
  }
  absl::StatusOr<std::vector<StoredEvent>> LoadEvents(
      const std::string& /*id*/) override {
    return CheckKeepsRecords("events");
  }
  absl::Status LoadPayload(
      const StoredEvent& /*event*/,
      google::protobuf::MessageLite& /*payload*/) override {
    return CheckKeepsRecords("events");
  }
  absl::StatusOr<v1::History> LoadHistory(
      const std::string& /*id*/, const std::string& /*name*/) override {
    return CheckKeepsRecords("rewards of history");
  }
  absl::StatusOr<std::optional<v1::Change>> LoadNextChange(
      const std::string& /*id*/, int64_t& /*after*/) override {
    return CheckKeepsRecords("list of changes");
  }

 private:
  // What is kept of one study.
  struct Kept {
    void Add(const v1::ProgressPoint& point) {
      if (!points.empty() &&
          points.back().progress().batches() == point.progress().batches())
        points.pop_back();
      if (std::ssize(points) == kMostProgressPoints)
        points.erase(points.begin());
      points.push_back(point);
    }

    std::shared_ptr<const Market> first_market;
    std::vector<v1::ProgressPoint> points;
  };

  const Kept& Find(const std::string& id) const
      ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
    const auto found = studies_.find(id);
    return found == studies_.end() ? nothing_ : found->second;
  }

  const Kept nothing_{};
  mutable absl::Mutex mutex_;
  std::map<std::string, Kept> studies_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace

std::unique_ptr<Store> MakeMemoryStore() {
  return std::make_unique<MemoryStore>();
}

}  // namespace stablemate
