#include "service/store/encoded_write.h"

#include <optional>
#include <string>

#include "engine/base/status_macros.h"
#include "service/api/convert.h"
#include "service/store/blob.h"
#include "service/store/snapshot_codec.h"

namespace stablemate {
namespace {

using Blob = Database::Blob;

// The study's first settings and first history are written with each event.
// Before the first event, they equal the present ones.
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

struct EncodedWrite {
  EncodedWrite(const StudyHeader& header, const StoreWrite& write)
      : id(header.summary.id()),
        first_max_matchings(header.first_max_matchings),
        summary(ToBlob(header.summary)),
        closed_batches(header.summary.progress().batches()) {
    if (write.is_new) market = ToBlob(ToProto(write.learner->market()));
    if (write.learner != nullptr)
      snapshot = EncodeSnapshot(write.learner->state(),
                                write.learner->strategy_state());
    if (write.report != nullptr) {
      batch_id = write.report->batch_id();
      report = ToBlob(*write.report);
    }
    if (write.ending != nullptr) ending = ToBlob(*write.ending);
    if (write.point != nullptr) point = ToBlob(*write.point);
    if (write.event == nullptr) return;
    event = {
        *write.event,
        ToBlob(write.event->details),
        ToBlob(*write.change),
        ToBlob(write.payload != nullptr ? *write.payload
                                        : store::Event::default_instance()),
        ToBlob(header.first_settings.value_or(v1::Settings())),
        static_cast<int64_t>(header.first_history)};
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

std::function<absl::Status(Database&)> EncodeWrite(const StudyHeader& header,
                                                   const StoreWrite& write) {
  return EncodedWrite(header, write);
}

}  // namespace stablemate
