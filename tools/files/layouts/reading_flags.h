// What the user says about how the files are to be read.
//
// Each value is VALUE, for all of a command's files, or FILE:VALUE, where FILE
// is the flag that names one of them, without its dashes.

#ifndef TOOLS_FILES_LAYOUTS_READING_FLAGS_H_
#define TOOLS_FILES_LAYOUTS_READING_FLAGS_H_

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"

namespace stablemate {

enum class Shape { kPairs, kMatrix, kArmsDown, kLists, kColumnLists };

// As --layout takes it.
std::string ShapeWord(Shape shape);

template <typename T>
struct Hint {
  T value;
  // If not, it was given for all files, and yields to a header that is clear.
  bool own = false;
};

struct ColumnHint {
  std::string role;
  std::string column;  // A heading, its start, a number from 1, or "none".
  bool own = false;
};

// For one file.
struct ReadingHints {
  std::string flag;  // FILE.
  std::optional<Hint<Shape>> shape;
  std::optional<Hint<bool>> has_header;
  std::optional<Hint<bool>> lower_is_better;
  std::vector<ColumnHint> columns;
  std::vector<std::string> unacceptable;
  std::string sheet;
  bool strict = false;
  // The columns that some file had, and "--better" if that applied to one. A
  // command's files share it.
  std::shared_ptr<std::set<std::string>> applied =
      std::make_shared<std::set<std::string>>();
};

struct ReadingFlags {
  absl::StatusOr<ReadingHints> For(const std::string& flag) const;
  // Once all files are read: InvalidArgument if a value applied to none.
  absl::Status CheckAllUsed() const;

  std::vector<std::string> layout;
  std::vector<std::string> header;
  std::vector<std::string> better;
  std::vector<std::string> columns;
  std::vector<std::string> unacceptable;
  std::vector<std::string> sheet;
  bool strict = false;  // Every doubt is an error.

  // Copies share these.
  std::shared_ptr<std::set<std::string>> files_read =
      std::make_shared<std::set<std::string>>();
  std::shared_ptr<std::set<std::string>> applied =
      std::make_shared<std::set<std::string>>();
};

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_READING_FLAGS_H_
