#include "service/store/sqlite_store.h"

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/synchronization/mutex.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "proto/server_level.h"
#include "service/api/convert.h"
#include "service/api/user_message.h"
#include "service/store/blob.h"
#include "service/store/encoded_write.h"
#include "service/store/group_writer.h"
#include "service/store/schema.h"
#include "service/store/snapshot_codec.h"

namespace stablemate {
namespace {

template <typename Proto>
absl::StatusOr<std::vector<Proto>> FromBlobs(
    const absl::StatusOr<std::vector<std::string>>& blobs) {
  RETURN_IF_ERROR(blobs.status());
  std::vector<Proto> protos;
  for (const std::string& blob : *blobs)
    RETURN_IF_ERROR(FromBlob(blob, protos.emplace_back()));
  return protos;
}

// Releases before 0.3.0 stored no stop reason.
void AddStopReason(v1::Progress& progress) {
  progress.set_stop_reason(StopReasonOf(progress));
}

// Releases before 0.3.0 stored a change only as English.
void AddMessages(v1::Change& change) {
  if (!change.messages().empty()) return;
  for (const std::string& line : change.lines())
    *change.add_messages() = ToProto(Message("text", "{text}", line));
  for (const std::string& line : change.warnings())
    *change.add_warning_messages() = ToProto(Message("text", "{text}", line));
}

class SqliteStore final : public Store {
 public:
  SqliteStore(FolderLock lock, Database writer, Database reader)
      : lock_(std::move(lock)),
        writer_(std::move(writer)),
        reader_(std::move(reader)) {}

  bool keeps_records() const override { return true; }
  bool uses_disk() const override { return true; }
  Stats stats() const override {
    return {writer_.commits(), writer_.failed_commits()};
  }
  int64_t BytesInMemory(const std::string& /*id*/) const override { return 0; }

  void Commit(const StudyHeader& header, const StoreWrite& write,
              Strand& strand, Callback done) override {
    Write(EncodeWrite(header, write), strand, std::move(done));
  }

  void AddParticipation(const std::string& id,
                        const store::Participation& entry, Strand& strand,
                        Callback done) override {
    Write(
        [id, blob = ToBlob(entry)](Database& database) {
          return database.Run(
              "INSERT INTO participation SELECT NULL, key, ? FROM studies "
              "WHERE id = ?",
              {Database::Blob{blob}, id});
        },
        strand, std::move(done));
  }

  void Erase(const std::string& id, Strand& strand, Callback done) override {
    Write(
        [id](Database& database) {
          return database.Run("DELETE FROM studies WHERE id = ?", {id});
        },
        strand, std::move(done));
  }

  absl::StatusOr<std::vector<StudyHeader>> ListStudies() override {
    std::vector<StudyHeader> headers;
    const absl::MutexLock lock(&read_mutex_);
    RETURN_IF_ERROR(reader_.Run(
        "SELECT id, first_max_matchings, summary, first_settings, "
        "first_history "
        "FROM studies",
        {}, [&](const Database::Row& row) {
          StudyHeader& header = headers.emplace_back(StudyHeader{
              .first_max_matchings = row.Integer(1),
              .first_history = static_cast<uint64_t>(row.Integer(4))});
          absl::Status status = FromBlob(row.Bytes(2), header.summary);
          AddStopReason(*header.summary.mutable_progress());
          if (!row.Bytes(3).empty())
            status.Update(
                FromBlob(row.Bytes(3), header.first_settings.emplace()));
          if (status.ok() && header.summary.id() == row.Bytes(0)) return status;
          status.Update(
              DataLoss("its summary is another study's; restore the store from "
                       "a backup"));
          return DataLoss("the store is corrupt at study ", Quote(row.Bytes(0)),
                          ": ", status.message());
        }));
    return headers;
  }

  absl::StatusOr<std::shared_ptr<const Market>> LoadFirstMarket(
      const std::string& id) override {
    ASSIGN_OR_RETURN(const std::string blob,
                     ReadBlob("SELECT market FROM markets JOIN studies ON "
                              "study = key WHERE id = ?",
                              {id}));
    v1::Market message;
    RETURN_IF_ERROR(FromBlob(blob, message));
    return MakeMarket(message);
  }

  absl::StatusOr<std::unique_ptr<Learner>> LoadLearner(
      const std::string& id) override {
    ASSIGN_OR_RETURN(
        std::string blob,
        ReadBlob("SELECT summary FROM studies WHERE id = ?", {id}));
    v1::Study summary;
    RETURN_IF_ERROR(FromBlob(blob, summary));
    ASSIGN_OR_RETURN(const Settings settings, FromProto(summary.settings()));
    ASSIGN_OR_RETURN(std::shared_ptr<const Market> market, LoadFirstMarket(id));
    if (summary.update_count() > 0) {
      ASSIGN_OR_RETURN(const std::vector<StoredEvent> events, LoadEvents(id));
      for (const StoredEvent& event : events) {
        if (event.kind != StoredEvent::Kind::kUpdate) continue;
        ASSIGN_OR_RETURN(market, LoadUpdatedMarket(event, *market));
      }
    }
    ASSIGN_OR_RETURN(blob,
                     ReadBlob("SELECT snapshot FROM snapshots JOIN studies "
                              "ON study = key WHERE id = ?",
                              {id}));
    ASSIGN_OR_RETURN(LearnerState state,
                     DecodeSnapshot(blob, settings.scale.bounded()));
    state.progress = FromProto(summary.progress());
    return Learner::Restore(std::move(market), settings, std::move(state));
  }

  absl::StatusOr<StoredBatch> LoadBatch(const std::string& id,
                                        int64_t batch_id) override {
    StoredBatch batch;
    ASSIGN_OR_RETURN(
        batch.reports,
        FromBlobs<v1::Report>(
            ReadBlobs("SELECT report FROM reports JOIN studies ON study = key "
                      "WHERE id = ? AND batch = ? ORDER BY sequence",
                      {id, batch_id})));
    ASSIGN_OR_RETURN(
        const std::vector<std::string> blobs,
        ReadBlobs("SELECT ending FROM batch_ends JOIN studies ON study = key "
                  "WHERE id = ? AND batch = ?",
                  {id, batch_id}));
    if (!blobs.empty()) RETURN_IF_ERROR(FromBlob(blobs.front(), batch.ending));
    return batch;
  }

  absl::StatusOr<std::vector<StoredEvent>> LoadEvents(
      const std::string& id) override {
    std::vector<StoredEvent> events;
    const absl::MutexLock lock(&read_mutex_);
    RETURN_IF_ERROR(reader_.Run(
        "SELECT sequence, batch, kind, name, event FROM events JOIN studies ON "
        "study = key "
        "WHERE id = ? ORDER BY sequence",
        {id}, [&events](const Database::Row& row) {
          events.push_back({row.Integer(0), row.Integer(1),
                            static_cast<StoredEvent::Kind>(row.Integer(2)),
                            std::string(row.Bytes(3))});
          return FromBlob(row.Bytes(4), events.back().details);
        }));
    return events;
  }

  absl::Status LoadPayload(const StoredEvent& event,
                           google::protobuf::MessageLite& payload) override {
    ASSIGN_OR_RETURN(const std::string blob,
                     ReadBlob("SELECT payload FROM events WHERE sequence = ?",
                              {event.sequence}));
    return FromBlob(blob, payload);
  }

  absl::StatusOr<v1::History> LoadHistory(const std::string& id,
                                          const std::string& name) override {
    ASSIGN_OR_RETURN(
        const std::string blob,
        ReadBlob("SELECT payload FROM events JOIN studies ON study = key "
                 "WHERE id = ? AND name = ? ORDER BY sequence DESC LIMIT 1",
                 {id, name}));
    v1::History history;
    RETURN_IF_ERROR(FromBlob(blob, history));
    history.set_name(name);
    return history;
  }

  absl::StatusOr<std::optional<v1::Change>> LoadNextChange(
      const std::string& id, int64_t& after) override {
    std::optional<v1::Change> change;
    const absl::MutexLock lock(&read_mutex_);
    RETURN_IF_ERROR(reader_.Run(
        "SELECT sequence, change FROM events JOIN studies ON study = key "
        "WHERE id = ? AND sequence > ? ORDER BY sequence LIMIT 1",
        {id, after}, [&](const Database::Row& row) {
          after = row.Integer(0);
          return FromBlob(row.Bytes(1), change.emplace());
        }));
    if (change) AddMessages(*change);
    return change;
  }

  absl::StatusOr<std::vector<v1::ProgressPoint>> LoadProgress(
      const std::string& id) override {
    ASSIGN_OR_RETURN(std::vector<v1::ProgressPoint> points,
                     FromBlobs<v1::ProgressPoint>(
                         ReadBlobs("SELECT point FROM (SELECT batch, point "
                                   "FROM progress JOIN studies ON "
                                   "study = key WHERE id = ? ORDER BY batch "
                                   "DESC LIMIT ?) ORDER BY batch",
                                   {id, kMostProgressPoints})));
    for (v1::ProgressPoint& point : points)
      AddStopReason(*point.mutable_progress());
    return points;
  }

  absl::StatusOr<std::vector<store::Participation>> LoadParticipation(
      const std::string& id) override {
    return FromBlobs<store::Participation>(
        ReadBlobs("SELECT entry FROM participation JOIN studies ON study = key "
                  "WHERE id = ? ORDER BY sequence",
                  {id}));
  }

 private:
  // Suspends the strand until the write has ended, and then runs `done` on it.
  void Write(std::function<absl::Status(Database&)> apply, Strand& strand,
             Callback done) {
    strand.Suspend();
    writer_.Enqueue({std::move(apply),
                     [strand = strand.shared_from_this(),
                      done = std::move(done)](const absl::Status& status) {
                       strand->Resume([done, status] { done(status); });
                     }});
  }

  // Returns the first column of each row. The caller decodes it without the
  // lock, because decoding is most of the work of a read.
  absl::StatusOr<std::vector<std::string>> ReadBlobs(
      const char* sql, std::initializer_list<Database::Value> values) {
    std::vector<std::string> blobs;
    const absl::MutexLock lock(&read_mutex_);
    RETURN_IF_ERROR(
        reader_.Run(sql, values, [&blobs](const Database::Row& row) {
          blobs.emplace_back(row.Bytes(0));
          return absl::OkStatus();
        }));
    return blobs;
  }

  // Returns the first column of a row that must exist.
  absl::StatusOr<std::string> ReadBlob(
      const char* sql, std::initializer_list<Database::Value> values) {
    ASSIGN_OR_RETURN(std::vector<std::string> blobs, ReadBlobs(sql, values));
    if (blobs.empty())
      return DataLoss(
          "a part of it is missing; restore the store from a backup");
    return std::move(blobs.front());
  }

  FolderLock lock_;
  GroupWriter writer_;
  absl::Mutex read_mutex_;
  Database reader_ ABSL_GUARDED_BY(read_mutex_);
};

}  // namespace

absl::StatusOr<std::unique_ptr<Store>> OpenSqliteStore(FolderLock lock) {
  ASSIGN_OR_RETURN(Database writer, OpenStoreForWriting(lock.folder()));
  ASSIGN_OR_RETURN(Database reader, Database::Open(writer.path()));
  return std::make_unique<SqliteStore>(std::move(lock), std::move(writer),
                                       std::move(reader));
}

}  // namespace stablemate
