// What the user says about how the files are to be read.
//
//   ReadingOptions options{.given = {{"better", "lower", "market"},
//                                    {"sheet", "Term 2"}}};
//   ASSIGN_OR_RETURN(const ReadingHints hints, options.For("market"));
//
// An option is for the file in one role, or for all files. A message that
// suggests an option holds it in this same form.

#ifndef TOOLS_FILES_LAYOUTS_READING_OPTIONS_H_
#define TOOLS_FILES_LAYOUTS_READING_OPTIONS_H_

#include <memory>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/base/message.h"

namespace stablemate {

// The roles in which a file can be given.
inline constexpr std::string_view kFileRoles[] = {
    "market", "capacities", "means", "choices", "prior", "replay", "history"};

enum class Shape { kPairs, kMatrix, kArmsDown, kLists, kColumnLists };

// The value of the option "layout" that asks for this shape.
std::string ShapeWord(Shape shape);

template <typename T>
struct Hint {
  T value;
  // True if it was given for this one file. A hint for all files is ignored
  // where a file's header clearly says otherwise.
  bool own = false;
};

struct ColumnHint {
  std::string role;
  std::string column;  // A heading, its start, a number from 1, or "none".
  bool own = false;    // As in Hint.
};

// Which of the options have had an effect, so that the others can be reported.
struct OptionUse {
  std::set<std::string> files;    // The roles of the files that were read.
  std::set<std::string> columns;  // Those that some file had.
  bool better = false;            // Whether that option applied to some file.
};

// The options that apply to one file.
struct ReadingHints {
  // The option that would give this file that value.
  Option Suggest(const char* name, const std::string& value) const {
    return {name, value, file};
  }

  std::string file;  // Its role.
  std::optional<Hint<Shape>> shape;
  std::optional<Hint<bool>> has_header;
  std::optional<Hint<bool>> lower_is_better;
  std::vector<ColumnHint> columns;
  std::vector<std::string> unacceptable;
  std::string sheet;
  bool strict = false;
  std::shared_ptr<OptionUse> use = std::make_shared<OptionUse>();
};

struct ReadingOptions {
  // InvalidArgument if an option for that file has a value that it cannot take.
  absl::StatusOr<ReadingHints> For(const std::string& file) const;

  // Call it once all files are read. InvalidArgument if an option applied to
  // none of them.
  absl::Status CheckAllUsed() const;

  // Each is named "layout", "header", "better", "columns", "unacceptable" or
  // "sheet". docs/files.md lists their values.
  std::vector<Option> given;
  bool strict = false;  // Whether every doubt is an error.
  // Shared by all copies, and by the hints that they give.
  std::shared_ptr<OptionUse> use = std::make_shared<OptionUse>();
};

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_READING_OPTIONS_H_
