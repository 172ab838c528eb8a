#include "tools/files/layouts/reading_flags.h"

#include <algorithm>
#include <span>
#include <utility>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/files/layouts/headings.h"
#include "tools/files/tables/cell_text.h"

namespace stablemate {
namespace {

constexpr const char* kShapeWords[] = {"pairs", "matrix", "arms-down", "lists",
                                       "column-lists"};
constexpr std::string_view kFiles[] = {
    "market", "capacities", "means", "choices", "prior", "replay", "history"};

struct Scoped {
  std::string file;  // Empty for all.
  std::string value;
};

Scoped Split(const std::string& text) {
  const size_t colon = text.find(':');
  if (colon == text.npos ||
      std::ranges::count(kFiles, text.substr(0, colon)) == 0)
    return {"", text};
  return {text.substr(0, colon), text.substr(colon + 1)};
}

// A file's own values come last, so that they prevail.
std::vector<Scoped> ValuesFor(const std::string& file,
                              const std::vector<std::string>& texts) {
  std::vector<Scoped> values;
  for (const std::string& scope : {std::string(), file}) {
    for (const std::string& text : texts) {
      if (Scoped scoped = Split(text); scoped.file == scope)
        values.push_back(std::move(scoped));
    }
  }
  return values;
}

// The chosen word's position in `words` is its value.
template <typename T>
absl::Status ChooseWord(const char* flag, const std::vector<Scoped>& values,
                        std::span<const char* const> words,
                        std::optional<Hint<T>>& hint) {
  for (const Scoped& scoped : values) {
    const auto found = std::ranges::find(words, scoped.value);
    if (found == words.end()) {
      return Invalid(flag, ": expected ", absl::StrJoin(words, ", "),
                     ", or one of those after a file's flag, as in market:",
                     words[0], "; not ", Quote(scoped.value));
    }
    hint = {static_cast<T>(found - words.begin()), !scoped.file.empty()};
  }
  return absl::OkStatus();
}

absl::StatusOr<std::vector<ColumnHint>> ColumnsOf(const Scoped& scoped) {
  std::vector<ColumnHint> hints;
  for (const std::string& piece :
       std::vector<std::string>(absl::StrSplit(scoped.value, ','))) {
    const size_t equals = piece.find('=');
    const std::optional<Heading> heading =
        equals == piece.npos ? std::nullopt
                             : HeadingOfRole(piece.substr(0, equals));
    if (!heading ||
        TrimBlanks(std::string_view{piece}.substr(equals + 1)).empty()) {
      return Invalid("--columns: expected ROLE=COLUMN, not ", Quote(piece),
                     "; the roles are player, arm, rank, score, mean, reward, "
                     "arm_mean, arm_reward, "
                     "capacity, choice, list and ignore");
    }
    hints.push_back(
        {heading->role, piece.substr(equals + 1), !scoped.file.empty()});
  }
  return hints;
}

}  // namespace

std::string ShapeWord(Shape shape) {
  return kShapeWords[static_cast<int>(shape)];
}

absl::StatusOr<ReadingHints> ReadingFlags::For(const std::string& flag) const {
  constexpr const char* kNoYes[] = {"no", "yes"};
  constexpr const char* kHigherLower[] = {"higher", "lower"};
  files_read->insert(flag);
  ReadingHints hints{.flag = flag, .strict = strict, .applied = applied};
  RETURN_IF_ERROR(ChooseWord("--layout", ValuesFor(flag, layout), kShapeWords,
                             hints.shape));
  RETURN_IF_ERROR(ChooseWord("--header", ValuesFor(flag, header), kNoYes,
                             hints.has_header));
  RETURN_IF_ERROR(ChooseWord("--better", ValuesFor(flag, better), kHigherLower,
                             hints.lower_is_better));
  for (const Scoped& scoped : ValuesFor(flag, columns)) {
    ASSIGN_OR_RETURN(const std::vector<ColumnHint> more, ColumnsOf(scoped));
    hints.columns.insert(hints.columns.end(), more.begin(), more.end());
  }
  for (const Scoped& scoped : ValuesFor(flag, unacceptable))
    hints.unacceptable.push_back(scoped.value);
  for (const Scoped& scoped : ValuesFor(flag, sheet))
    hints.sheet = scoped.value;
  return hints;
}

absl::Status ReadingFlags::CheckAllUsed() const {
  for (const auto* texts :
       {&layout, &header, &better, &columns, &unacceptable, &sheet}) {
    for (const std::string& text : *texts) {
      const Scoped scoped = Split(text);
      if (!scoped.file.empty() && !files_read->contains(scoped.file))
        return Invalid(Quote(text), " is about --", scoped.file,
                       ", which was not given as a table");
      if (texts == &better && scoped.file.empty() &&
          !applied->contains("--better"))
        return Invalid(
            "--better ", scoped.value,
            " changes no file, since their headings or layouts say which way "
            "is better; to overrule one, name it, as in --better market:",
            scoped.value);
      if (texts != &columns) continue;
      ASSIGN_OR_RETURN(const std::vector<ColumnHint> hints, ColumnsOf(scoped));
      for (const ColumnHint& hint : hints) {
        if (!applied->contains(hint.column))
          return Invalid("--columns: no file has a column ",
                         Quote(hint.column));
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace stablemate
