// The methods of Store that read.

#include <utility>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "engine/market/market_change.h"
#include "service/api/convert.h"
#include "service/store/blob.h"
#include "service/store/snapshot_codec.h"
#include "service/store/store.h"

namespace stablemate {
namespace {

template <typename Message>
absl::StatusOr<std::vector<Message>> FromBlobs(
    const absl::StatusOr<std::vector<std::string>>& blobs) {
  RETURN_IF_ERROR(blobs.status());
  std::vector<Message> messages;
  for (const std::string& blob : *blobs)
    RETURN_IF_ERROR(FromBlob(blob, messages.emplace_back()));
  return messages;
}

}  // namespace

absl::StatusOr<std::vector<std::string>> Store::ReadBlobs(
    const char* sql, std::initializer_list<Database::Value> values) {
  std::vector<std::string> blobs;
  const absl::MutexLock lock(&read_mutex_);
  RETURN_IF_ERROR(reader_.Run(sql, values, [&blobs](const Database::Row& row) {
    blobs.emplace_back(row.Bytes(0));
    return absl::OkStatus();
  }));
  return blobs;
}

absl::StatusOr<std::string> Store::ReadBlob(
    const char* sql, std::initializer_list<Database::Value> values) {
  ASSIGN_OR_RETURN(std::vector<std::string> blobs, ReadBlobs(sql, values));
  if (blobs.empty())
    return DataLoss("a part of it is missing; restore the store from a backup");
  return std::move(blobs.front());
}

absl::StatusOr<std::vector<StudyRecord>> Store::ListStudies() {
  std::vector<StudyRecord> records;
  const absl::MutexLock lock(&read_mutex_);
  RETURN_IF_ERROR(reader_.Run(
      "SELECT id, first_max_matchings, summary, first_settings, first_history "
      "FROM studies",
      {}, [&](const Database::Row& row) {
        StudyRecord& record = records.emplace_back(StudyRecord{
            .first_max_matchings = row.Integer(1),
            .first_history = static_cast<uint64_t>(row.Integer(4))});
        absl::Status status = FromBlob(row.Bytes(2), record.summary);
        if (!row.Bytes(3).empty())
          status.Update(
              FromBlob(row.Bytes(3), record.first_settings.emplace()));
        if (status.ok() && record.summary.id() == row.Bytes(0)) return status;
        status.Update(DataLoss(
            "its summary is another study's; restore the store from a backup"));
        return DataLoss("the store is corrupt at study ", Quote(row.Bytes(0)),
                        ": ", status.message());
      }));
  return records;
}

absl::StatusOr<std::shared_ptr<const Market>> Store::LoadFirstMarket(
    const std::string& id) {
  ASSIGN_OR_RETURN(
      const std::string blob,
      ReadBlob(
          "SELECT market FROM markets JOIN studies ON study = key WHERE id = ?",
          {id}));
  v1::Market message;
  RETURN_IF_ERROR(FromBlob(blob, message));
  return MakeMarket(message);
}

absl::StatusOr<std::shared_ptr<const Market>> Store::LoadUpdate(
    const StoredEvent& event, const Market& before) {
  v1::Market message;
  RETURN_IF_ERROR(LoadPayload(event, message));
  // An update of the tolerance alone has no market.
  if (message.arms().empty()) return std::make_shared<const Market>(before);
  ASSIGN_OR_RETURN(const std::shared_ptr<const Market> sent,
                   MakeMarket(message));
  ASSIGN_OR_RETURN(Market market, ChangedMarket(before, *sent));
  return std::make_shared<const Market>(std::move(market));
}

absl::StatusOr<std::unique_ptr<Learner>> Store::LoadLearner(
    const std::string& id) {
  ASSIGN_OR_RETURN(std::string blob,
                   ReadBlob("SELECT summary FROM studies WHERE id = ?", {id}));
  v1::Study summary;
  RETURN_IF_ERROR(FromBlob(blob, summary));
  ASSIGN_OR_RETURN(const Settings settings, FromProto(summary.settings()));
  ASSIGN_OR_RETURN(std::shared_ptr<const Market> market, LoadFirstMarket(id));
  if (summary.update_count() > 0) {
    ASSIGN_OR_RETURN(const std::vector<StoredEvent> events, LoadEvents(id));
    for (const StoredEvent& event : events) {
      if (event.kind != StoredEvent::Kind::kUpdate) continue;
      ASSIGN_OR_RETURN(market, LoadUpdate(event, *market));
    }
  }
  ASSIGN_OR_RETURN(blob, ReadBlob("SELECT snapshot FROM snapshots JOIN studies "
                                  "ON study = key WHERE id = ?",
                                  {id}));
  ASSIGN_OR_RETURN(LearnerState state,
                   DecodeSnapshot(blob, settings.scale.bounded()));
  state.progress = FromProto(summary.progress());
  return Learner::Restore(std::move(market), settings, std::move(state));
}

absl::StatusOr<StoredBatch> Store::LoadBatch(const std::string& id,
                                             int64_t batch_id) {
  StoredBatch batch;
  ASSIGN_OR_RETURN(batch.reports,
                   FromBlobs<v1::Report>(ReadBlobs(
                       "SELECT report FROM reports JOIN studies ON study = key "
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

absl::StatusOr<std::vector<StoredEvent>> Store::LoadEvents(
    const std::string& id) {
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

absl::Status Store::LoadPayload(const StoredEvent& event,
                                google::protobuf::MessageLite& payload) {
  ASSIGN_OR_RETURN(const std::string blob,
                   ReadBlob("SELECT payload FROM events WHERE sequence = ?",
                            {event.sequence}));
  return FromBlob(blob, payload);
}

absl::StatusOr<v1::History> Store::LoadHistory(const std::string& id,
                                               const std::string& name) {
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

absl::StatusOr<std::optional<v1::Change>> Store::LoadNextChange(
    const std::string& id, int64_t& after) {
  std::optional<v1::Change> change;
  const absl::MutexLock lock(&read_mutex_);
  RETURN_IF_ERROR(reader_.Run(
      "SELECT sequence, change FROM events JOIN studies ON study = key "
      "WHERE id = ? AND sequence > ? ORDER BY sequence LIMIT 1",
      {id, after}, [&](const Database::Row& row) {
        after = row.Integer(0);
        return FromBlob(row.Bytes(1), change.emplace());
      }));
  return change;
}

absl::StatusOr<std::vector<v1::ProgressPoint>> Store::LoadProgress(
    const std::string& id, int64_t most) {
  return FromBlobs<v1::ProgressPoint>(ReadBlobs(
      "SELECT point FROM (SELECT batch, point FROM progress JOIN studies ON "
      "study = key WHERE id = ? ORDER BY batch DESC LIMIT ?) ORDER BY batch",
      {id, most}));
}

absl::StatusOr<std::vector<store::Participation>> Store::LoadParticipation(
    const std::string& id) {
  return FromBlobs<store::Participation>(
      ReadBlobs("SELECT entry FROM participation JOIN studies ON study = key "
                "WHERE id = ? ORDER BY sequence",
                {id}));
}

}  // namespace stablemate
