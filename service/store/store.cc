#include "service/store/store.h"

#include <optional>
#include <utility>

#include "engine/base/status_macros.h"
#include "service/api/convert.h"
#include "service/store/blob.h"
#include "service/store/schema.h"
#include "service/store/snapshot_codec.h"

namespace stablemate {
namespace {

using Blob = Database::Blob;

// Only a study with events has a beginning that differs from its present, so
// that is stored with them.
struct EncodedEvent {
  absl::Status Write(Database& database, const std::string& id) const {
    RETURN_IF_ERROR(database.Run(
        "UPDATE studies SET first_settings = ?, first_history = ? WHERE id = ?",
        {Blob{first_settings}, first_history, id}));
    return database.Run(
        "INSERT INTO events SELECT NULL, key, ?, ?, ?, ?, ?, ? FROM studies "
        "WHERE id = ?",
        {row.batch, static_cast<int64_t>(row.kind), row.name, Blob{details},
         Blob{change}, Blob{payload}, id});
  }

  StoredEvent row;
  std::string details;
  std::string change;
  std::string payload;
  std::string first_settings;
  int64_t first_history = 0;
};

// A change as bytes. Encoding runs on the study's thread, not the one writer.
struct EncodedChange {
  explicit EncodedChange(const StoreChange& change)
      : id(change.record.summary.id()),
        first_max_matchings(change.record.first_max_matchings),
        summary(ToBlob(change.record.summary)),
        closed_batches(change.record.summary.progress().batches()) {
    if (change.is_new) market = ToBlob(ToProto(change.learner->market()));
    if (change.learner != nullptr)
      snapshot = EncodeSnapshot(change.learner->state(),
                                change.learner->strategy_state());
    if (change.report != nullptr) {
      batch_id = change.report->batch_id();
      report = ToBlob(*change.report);
    }
    if (change.ending != nullptr) ending = ToBlob(*change.ending);
    if (change.point != nullptr) point = ToBlob(*change.point);
    if (change.event == nullptr) return;
    event = {
        *change.event,
        ToBlob(change.event->details),
        ToBlob(*change.change),
        ToBlob(change.payload != nullptr ? *change.payload
                                         : store::Event::default_instance()),
        ToBlob(change.record.first_settings.value_or(v1::Settings())),
        static_cast<int64_t>(change.record.first_history)};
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
    if (ending) {
      RETURN_IF_ERROR(database.Run(
          "INSERT INTO batch_ends SELECT key, ?, ? FROM studies WHERE id = ?",
          {closed_batches, Blob{*ending}, id}));
    }
    if (point) {
      RETURN_IF_ERROR(database.Run(
          "REPLACE INTO progress SELECT key, ?, ? FROM studies WHERE id = ?",
          {closed_batches, Blob{*point}, id}));
    }
    if (event) RETURN_IF_ERROR(event->Write(database, id));
    if (!report) return absl::OkStatus();
    return database.Run(
        "INSERT INTO reports (study, batch, report) SELECT key, ?, ? FROM "
        "studies WHERE id = ?",
        {batch_id, Blob{*report}, id});
  }

  std::string id;
  int64_t first_max_matchings;
  std::string summary;
  int64_t closed_batches;
  std::optional<std::string> market;
  std::optional<std::string> snapshot;
  std::optional<std::string> report;
  int64_t batch_id = 0;
  std::optional<std::string> ending;
  std::optional<std::string> point;
  std::optional<EncodedEvent> event;
};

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

void Store::Add(const std::string& id, const store::Participation& entry,
                Callback done) {
  Enqueue({[id, blob = ToBlob(entry)](Database& database) {
             return database.Run(
                 "INSERT INTO participation SELECT NULL, key, ? FROM studies "
                 "WHERE id = ?",
                 {Blob{blob}, id});
           },
           std::move(done)});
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

}  // namespace stablemate
