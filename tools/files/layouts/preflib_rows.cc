#include "tools/files/layouts/preflib_rows.h"

#include <charconv>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/match.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "engine/market/market.h"
#include "tools/files/layouts/headings.h"
#include "tools/files/tables/cell_text.h"

namespace stablemate {
namespace {

constexpr size_t kMaxPrefLibBytes = 1 << 28;

// Takes a whole number, and the blanks around it, from the front of `text`.
std::optional<int> TakeNumber(std::string_view& text) {
  text = TrimBlanks(text);
  int number = 0;
  const auto [end, error] =
      std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || number < 0) return std::nullopt;
  text = TrimBlanks(text.substr(end - text.data()));
  return number;
}

bool Take(std::string_view& text, std::string_view start) {
  if (!text.starts_with(start)) return false;
  text = TrimBlanks(text.substr(start.size()));
  return true;
}

class PrefLibRows : public RowSource {
 public:
  PrefLibRows(TextFile file, Side voters)
      : file_(std::move(file)), text_(file_.text()) {
    const std::string other = SideWord(Opposite(voters));
    for (const std::string& heading : {SideWord(voters), other + " name",
                                       other + " number", std::string("rank")})
      row_.Add(heading);
  }

  absl::StatusOr<const Row*> Next() override {
    if (!std::exchange(started_, true)) return &row_;
    while (next_ == order_.size()) {
      if (voters_left_ > 0) {
        --voters_left_;
        if (++voter_ > kMaxPlayers)
          return place().OverLimit(kMaxPlayers, "voters");
        next_ = 0;
      } else if (text_.empty()) {
        if (stated_voters_.value_or(voter_) == voter_) return nullptr;
        return place().Error(
            "preflib_voter_count",
            "the file has {count}, but says that it has {stated}",
            Counted(voter_, "voter"), *stated_voters_);
      } else {
        RETURN_IF_ERROR(ReadLine());
      }
    }
    const auto [alternative, rank] = order_[next_++];
    const std::string number = absl::StrCat(alternative);
    const auto name = names_.find(alternative);
    row_.Start(line_);
    row_.Add(absl::StrCat(voter_));
    row_.Add(name == names_.end() || name->second.empty() ? number
                                                          : name->second);
    row_.Add(number);
    row_.Add(absl::StrCat(rank));
    return &row_;
  }

 private:
  Place place() const { return {file_.name(), line_}; }

  absl::Status ReadLine() {
    ++line_;
    const size_t end = std::min(text_.find_first_of("\r\n"), text_.size());
    std::string_view line = TrimBlanks(text_.substr(0, end));
    text_.remove_prefix(std::min(
        text_.size(), end + (text_.substr(end).starts_with("\r\n") ? 2 : 1)));
    if (line.empty()) return absl::OkStatus();
    if (Take(line, "#")) {
      if (Take(line, "NUMBER VOTERS:")) stated_voters_ = TakeNumber(line);
      return Take(line, "ALTERNATIVE NAME") ? ReadName(line) : absl::OkStatus();
    }
    if (preamble_lines_ > 0)
      return --preamble_lines_ > 0 ? ReadName(line) : absl::OkStatus();
    const std::optional<int> count = TakeNumber(line);
    if (count && line.empty() && voter_ == 0) {
      // The older form: so many names follow, and then a line of totals.
      preamble_lines_ = int64_t{*count} + 1;
      return absl::OkStatus();
    }
    if (!count || !(Take(line, ":") || Take(line, ",")) || !ReadOrder(line))
      return place().Error("bad_preflib",
                           "expected a PrefLib order, such as {example}",
                           "2: 3,{1,4}");
    for (const auto& [alternative, rank] : order_) {
      if (!names_.empty() && !names_.contains(alternative))
        return place().Error("preflib_unknown_alternative",
                             "the file names no alternative {alternative}",
                             alternative);
    }
    voters_left_ = *count;
    next_ = order_.size();
    return absl::OkStatus();
  }

  absl::Status ReadName(std::string_view line) {
    const std::optional<int> number = TakeNumber(line);
    if (!number || !(Take(line, ":") || Take(line, ",")))
      return place().Error("bad_preflib",
                           "expected an alternative's number and name");
    if (names_.size() == kMaxArms)
      return place().OverLimit(kMaxArms, "alternatives");
    names_[*number] = line;
    return absl::OkStatus();
  }

  bool ReadOrder(std::string_view line) {
    order_.clear();
    while (!line.empty()) {
      const int rank = static_cast<int>(order_.size()) + 1;
      const bool tie = Take(line, "{");
      if (!tie || !Take(line, "}")) {
        do {
          const std::optional<int> alternative = TakeNumber(line);
          if (!alternative || order_.size() == kMaxArms) return false;
          order_.emplace_back(*alternative, rank);
        } while (tie && Take(line, ","));
        if (tie && !Take(line, "}")) return false;
      }
      if (!Take(line, ",") && !line.empty()) return false;
    }
    return true;
  }

  TextFile file_;
  std::string_view text_;  // What is left of `file_.text()`.
  int64_t line_ = 0;
  int64_t preamble_lines_ = 0;
  absl::flat_hash_map<int, std::string> names_;
  std::optional<int> stated_voters_;
  std::vector<std::pair<int, int>> order_;  // Alternatives and their ranks.
  size_t next_ = 0;
  int voters_left_ = 0;
  int voter_ = 0;
  Row row_;
  bool started_ = false;
};

}  // namespace

bool LooksLikePrefLib(const TextFile& file) {
  const std::string_view text = TrimBlanks(file.text());
  for (const char* ending : {".soc", ".soi", ".toc", ".toi"}) {
    if (absl::EndsWithIgnoreCase(file.name(), ending)) return true;
  }
  return text.starts_with('#') && text.find("# ALTERNATIVE NAME") != text.npos;
}

absl::StatusOr<Table> PrefLibTable(TextFile& file, Side voters) {
  const std::string name = file.name();
  for (bool more = true; more;) {
    ASSIGN_OR_RETURN(more, file.ReadMore());
    if (file.text().size() > kMaxPrefLibBytes)
      return Place{name}.OverLimit(kMaxPrefLibBytes, "bytes");
  }
  // Its other types have lines that look like orders, and mean something else.
  constexpr std::string_view kType = "# DATA TYPE:";
  if (const size_t at = file.text().find(kType); at != std::string_view::npos) {
    const std::string_view type =
        TrimBlanks(file.text().substr(at + kType.size())).substr(0, 3);
    if (type != "soc" && type != "soi" && type != "toc" && type != "toi")
      return Place{name}.Error("preflib_type",
                               "PrefLib's type {type} holds no orders; only "
                               "soc, soi, toc and toi are read",
                               Name(type));
  }
  ASSIGN_OR_RETURN(Table table,
                   Table::FromRows(name, std::make_unique<PrefLibRows>(
                                             std::move(file), voters)));
  table.has_header = true;
  table.header = 0;
  table.format = "PrefLib";
  return table;
}

}  // namespace stablemate
