#include "tools/files/layouts/reading_options.h"

#include <algorithm>
#include <span>

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "engine/base/status_macros.h"
#include "tools/files/layouts/headings.h"
#include "tools/files/tables/cell_text.h"

namespace stablemate {

namespace {

constexpr const char* kShapeWords[] = {"pairs", "matrix", "arms-down", "lists",
                                       "column-lists"};

// The hint's value is the position of the option's value among `words`.
template <typename T>
absl::Status SetFromWord(const Option& option,
                         std::span<const char* const> words,
                         std::optional<Hint<T>>& hint) {
  const auto found = std::ranges::find(words, option.value);
  if (found == words.end()) {
    return Invalid(
        Message("bad_option_value",
                "{option}: expected one of {choices}, not {value}",
                Option{option.name}, absl::StrJoin(words, ", "),
                Name(option.value))
            .WithRemedy("for one file only, name that file, as in {option}",
                        Option{option.name, words[0], "market"}));
  }
  hint = {static_cast<T>(found - words.begin()), !option.file.empty()};
  return absl::OkStatus();
}

absl::Status AddColumnHints(const Option& option,
                            std::vector<ColumnHint>& hints) {
  for (const std::string& piece :
       std::vector<std::string>(absl::StrSplit(option.value, ','))) {
    const size_t equals = piece.find('=');
    const std::optional<Heading> heading =
        equals == piece.npos ? std::nullopt
                             : HeadingOfRole(piece.substr(0, equals));
    if (!heading ||
        TrimBlanks(std::string_view{piece}.substr(equals + 1)).empty()) {
      return Invalid(
          Message("bad_option_value",
                  "{option}: expected ROLE=COLUMN, not {value}; the roles are "
                  "player, arm, rank, score, mean, reward, arm_mean, "
                  "arm_reward, capacity, choice, list and ignore",
                  Option{"columns"}, Name(piece)));
    }
    hints.push_back(
        {heading->role, piece.substr(equals + 1), !option.file.empty()});
  }
  return absl::OkStatus();
}

absl::Status ApplyOption(const Option& option, ReadingHints& hints) {
  constexpr const char* kNoYes[] = {"no", "yes"};
  constexpr const char* kHigherLower[] = {"higher", "lower"};
  if (option.name == "layout")
    return SetFromWord(option, kShapeWords, hints.shape);
  if (option.name == "header")
    return SetFromWord(option, kNoYes, hints.has_header);
  if (option.name == "better")
    return SetFromWord(option, kHigherLower, hints.lower_is_better);
  if (option.name == "columns") return AddColumnHints(option, hints.columns);
  if (option.name == "unacceptable") {
    hints.unacceptable.push_back(option.value);
  } else if (option.name == "sheet") {
    hints.sheet = option.value;
  } else {
    return Internal("there is no reading option called ", option.name);
  }
  return absl::OkStatus();
}

}  // namespace

std::string ShapeWord(Shape shape) {
  return kShapeWords[static_cast<int>(shape)];
}

absl::StatusOr<ReadingHints> ReadingOptions::For(
    const std::string& file) const {
  use->files.insert(file);
  ReadingHints hints{.file = file, .strict = strict, .use = use};
  // The file's own options come last, so that they replace the general ones.
  for (const std::string& scope : {std::string(), file}) {
    for (const Option& option : given) {
      if (option.file == scope) RETURN_IF_ERROR(ApplyOption(option, hints));
    }
  }
  return hints;
}

absl::Status ReadingOptions::CheckAllUsed() const {
  std::vector<ColumnHint> columns;
  for (const Option& option : given) {
    if (!option.file.empty() && !use->files.contains(option.file))
      return Invalid(
          Message("option_for_absent_file",
                  "{option} is about {file}, which was not given as a table",
                  option, Option{option.file}));
    if (option.name == "better" && option.file.empty() && !use->better) {
      return Invalid(Message("option_without_effect",
                             "{option} changes no file, since their headings "
                             "or layouts say which way is better",
                             option)
                         .WithRemedy("to overrule one, name it, as in {option}",
                                     Option{"better", option.value, "market"}));
    }
    if (option.name == "columns")
      RETURN_IF_ERROR(AddColumnHints(option, columns));
  }
  for (const ColumnHint& hint : columns) {
    if (!use->columns.contains(hint.column))
      return Invalid(Message("unknown_column",
                             "{option}: no file has a column {column}",
                             Option{"columns"}, Name(hint.column)));
  }
  return absl::OkStatus();
}

}  // namespace stablemate
