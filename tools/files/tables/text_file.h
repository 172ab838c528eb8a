// A user's file as a stream of UTF-8, whatever it was saved as.
//
// A byte-order mark or a pattern of zero bytes means UTF-16 or UTF-32. The
// encoding of any other file is decided at its first byte beyond ASCII: UTF-8
// if that is valid, and otherwise Windows-1252, with a warning. Other code
// pages, and files that mix encodings, are refused.

#ifndef TOOLS_FILES_TABLES_TEXT_FILE_H_
#define TOOLS_FILES_TABLES_TEXT_FILE_H_

#include <cstdio>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/base/message.h"
#include "tools/files/tables/place.h"

namespace stablemate {

// The contents of files that came over the network, by name.
using Uploads = std::map<std::string, std::string>;

class TextFile {
 public:
  // Opens a file. The path "-" means standard input. If `uploads` is given, the
  // path is the name of one of them, and the disk is never read. `uploads` and
  // `warnings` must outlive the file.
  static absl::StatusOr<TextFile> Open(const std::string& path,
                                       std::vector<Message>& warnings,
                                       const Uploads* uploads = nullptr);

  // A zip archive, such as a workbook, has no text. Take its bytes instead.
  bool is_archive() const { return is_archive_; }
  absl::StatusOr<std::string> TakeArchive(int64_t most_bytes);

  // Appends more of the file to text(); false at the end of the file.
  absl::StatusOr<bool> ReadMore();
  // What has been read and not discarded.
  std::string_view text() const { return text_; }
  void Discard() { text_.clear(); }

  // What messages call the file.
  const std::string& name() const { return name_; }
  std::vector<Message>& warnings() const { return *warnings_; }

 private:
  TextFile() = default;

  absl::Status ReadBytes();
  absl::Status ReadSignature();
  absl::Status SettleEncoding();
  absl::Status UseEncoding(const char* encoding);
  absl::Status Decode();
  // The line of `bytes_[offset]`, while the encoding is still open.
  Place PlaceOfByte(size_t offset) const;

  std::string name_;
  std::vector<Message>* warnings_ = nullptr;
  std::shared_ptr<std::FILE> file_;
  std::shared_ptr<void> converter_;  // Null while all has been ASCII.
  std::string encoding_;
  std::string bytes_;  // Read, and not yet decoded.
  bool at_end_ = false;
  bool is_archive_ = false;
  std::string text_;
  LineCounter lines_;  // At the end of the decoded text.
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_TEXT_FILE_H_
