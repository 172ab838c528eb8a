#include "service/store/store.h"

#include <optional>
#include <utility>

#include "engine/quote.h"
#include "engine/status_macros.h"
#include "service/convert.h"
#include "service/store/blob.h"
#include "service/store/schema.h"
#include "service/store/snapshot_codec.h"

namespace stablemate {
namespace {

using Blob = Database::Blob;

// A change as bytes. Encoding runs on the study's thread, not the one writer.
struct EncodedChange {
  explicit EncodedChange(const StoreChange& change)
      : id(change.record.summary.id()),
        first_max_matchings(change.record.first_max_matchings),
        summary(ToBlob(change.record.summary)) {
    if (change.is_new) market = ToBlob(ToProto(change.learner->market()));
    if (change.learner != nullptr)
      snapshot = EncodeSnapshot(change.learner->state(),
                                change.learner->strategy_state());
    if (change.report != nullptr) {
      batch_id = change.report->batch_id();
      report = ToBlob(*change.report);
    }
  }

  absl::Status operator()(Database& database) const {
    if (market) {
      RETURN_IF_ERROR(
          database.Run("INSERT INTO studies (id, first_max_matchings, summary) "
                       "VALUES (?, ?, ?)",
                       {id, first_max_matchings, Blob{summary}}));
      RETURN_IF_ERROR(
          database.Run("INSERT INTO markets VALUES (last_insert_rowid(), ?)",
                       {Blob{*market}}));
    } else {
      RETURN_IF_ERROR(database.Run(
          "UPDATE studies SET summary = ? WHERE id = ?", {Blob{summary}, id}));
    }
    if (snapshot) {
      RETURN_IF_ERROR(database.Run(
          "REPLACE INTO snapshots SELECT key, ? FROM studies WHERE id = ?",
          {Blob{*snapshot}, id}));
    }
    if (!report) return absl::OkStatus();
    return database.Run(
        "INSERT INTO reports (study, batch, report) SELECT key, ?, ? FROM "
        "studies WHERE id = ?",
        {batch_id, Blob{*report}, id});
  }

  std::string id;
  int64_t first_max_matchings;
  std::string summary;
  std::optional<std::string> market;
  std::optional<std::string> snapshot;
  std::optional<std::string> report;
  int64_t batch_id = 0;
};

absl::StatusOr<std::shared_ptr<const Market>> DecodeMarket(
    std::string_view blob) {
  v1::Market message;
  RETURN_IF_ERROR(FromBlob(blob, message));
  ASSIGN_OR_RETURN(MarketSpec spec, FromProto(message));
  ASSIGN_OR_RETURN(Market market, Market::Create(std::move(spec)));
  return std::make_shared<const Market>(std::move(market));
}

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> Store::Open(FolderLock lock) {
  ASSIGN_OR_RETURN(Database writer, OpenStoreForWriting(lock.folder()));
  ASSIGN_OR_RETURN(Database reader, Database::Open(writer.path()));
  return std::unique_ptr<Store>(
      new Store(std::move(lock), std::move(writer), std::move(reader)));
}

Store::Store(FolderLock lock, Database writer, Database reader)
    : lock_(std::move(lock)),
      writer_(std::move(writer)),
      reader_(std::move(reader)),
      thread_([this] { WriteUntilStopped(); }) {}

Store::~Store() {
  {
    const absl::MutexLock lock(&queue_mutex_);
    stopping_ = true;
  }
  thread_.join();
}

void Store::Commit(const StoreChange& change, Callback done) {
  Enqueue({EncodedChange(change), std::move(done)});
}

void Store::Erase(const std::string& id, Callback done) {
  Enqueue({[id](Database& database) {
             return database.Run("DELETE FROM studies WHERE id = ?", {id});
           },
           std::move(done)});
}

void Store::Enqueue(Write write) {
  const absl::MutexLock lock(&queue_mutex_);
  queue_.push_back(std::move(write));
}

void Store::WriteUntilStopped() {
  const auto has_work = [this]() ABSL_EXCLUSIVE_LOCKS_REQUIRED(queue_mutex_) {
    return stopping_ || !queue_.empty();
  };
  while (true) {
    std::vector<Write> group;
    {
      const absl::MutexLock lock(&queue_mutex_, absl::Condition(&has_work));
      group.swap(queue_);
    }
    if (group.empty()) return;
    const absl::Status status = CommitGroup(group);
    for (const Write& write : group) {
      // If the group failed, retry each alone, so one cannot fail the others.
      write.done(status.ok() || group.size() == 1 ? status
                                                  : CommitGroup({&write, 1}));
    }
  }
}

absl::Status Store::CommitGroup(std::span<const Write> group) {
  absl::Status status = writer_.Transaction([&] {
    for (const Write& write : group) RETURN_IF_ERROR(write.apply(writer_));
    return absl::OkStatus();
  });
  ++(status.ok() ? commits_ : failed_commits_);
  return status;
}

absl::StatusOr<std::vector<StudyRecord>> Store::ListStudies() {
  std::vector<StudyRecord> records;
  const absl::MutexLock lock(&read_mutex_);
  RETURN_IF_ERROR(reader_.Run(
      "SELECT id, first_max_matchings, summary FROM studies", {},
      [&](const Database::Row& row) {
        StudyRecord& record = records.emplace_back(
            StudyRecord{.first_max_matchings = row.Integer(1)});
        absl::Status status = FromBlob(row.Bytes(2), record.summary);
        if (status.ok() && record.summary.id() == row.Bytes(0)) return status;
        status.Update(DataLoss(
            "its summary is another study's; restore the store from a backup"));
        return DataLoss("the store is corrupt at study ", Quote(row.Bytes(0)),
                        ": ", status.message());
      }));
  return records;
}

absl::StatusOr<std::unique_ptr<Learner>> Store::LoadLearner(
    const std::string& id) {
  v1::Study summary;
  std::string market_blob;
  std::string snapshot_blob;
  {
    const absl::MutexLock lock(&read_mutex_);
    RETURN_IF_ERROR(
        reader_.Run("SELECT summary, market, snapshot FROM studies JOIN "
                    "markets ON markets.study = key "
                    "JOIN snapshots ON snapshots.study = key WHERE id = ?",
                    {id}, [&](const Database::Row& row) {
                      market_blob = row.Bytes(1);
                      snapshot_blob = row.Bytes(2);
                      return FromBlob(row.Bytes(0), summary);
                    }));
  }
  ASSIGN_OR_RETURN(std::shared_ptr<const Market> market,
                   DecodeMarket(market_blob));
  ASSIGN_OR_RETURN(const Settings settings, FromProto(summary.settings()));
  ASSIGN_OR_RETURN(LearnerState state,
                   DecodeSnapshot(snapshot_blob, settings.scale.bounded()));
  state.progress = FromProto(summary.progress());
  return Learner::Restore(std::move(market), settings, std::move(state));
}

absl::StatusOr<std::vector<v1::Report>> Store::LoadReports(
    const std::string& id, int64_t batch_id) {
  std::vector<std::string> blobs;
  {
    const absl::MutexLock lock(&read_mutex_);
    RETURN_IF_ERROR(
        reader_.Run("SELECT report FROM reports JOIN studies ON study = key "
                    "WHERE id = ? AND batch = ? ORDER BY sequence",
                    {id, batch_id}, [&blobs](const Database::Row& row) {
                      blobs.emplace_back(row.Bytes(0));
                      return absl::OkStatus();
                    }));
  }
  // Decoding is most of the work, and other studies need not wait for it.
  std::vector<v1::Report> reports;
  for (const std::string& blob : blobs)
    RETURN_IF_ERROR(FromBlob(blob, reports.emplace_back()));
  return reports;
}

}  // namespace stablemate
