#include "tools/files/tables/header_search.h"

#include <algorithm>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "engine/base/status_macros.h"
#include "tools/files/tables/cell_text.h"
#include "tools/files/tables/numbers.h"
#include "tools/files/tables/row_splitter.h"

namespace stablemate {
namespace {

constexpr size_t kRowsSearched = 100;
constexpr size_t kEnoughBytes = 1 << 20;
constexpr std::string_view kDelimiters = ",|;\t";

// True if the whole file was read.
absl::StatusOr<bool> ReadSample(TextFile& file) {
  LineCounter lines;
  size_t counted = 0;
  while (true) {
    lines.Pass(file.text().substr(counted));
    counted = file.text().size();
    const size_t wanted = counted < kEnoughBytes ? 2 * kRowsSearched : 8;
    if (std::cmp_greater(lines.line(), wanted) || counted > kMaxRowBytes) {
      return false;
    }
    ASSIGN_OR_RETURN(const bool more, file.ReadMore());
    if (!more) return true;
  }
}

std::optional<size_t> HeaderByNames(
    std::span<const Row> rows,
    std::span<const std::string_view> known_columns) {
  std::vector<std::string> all_keys;
  for (const std::string_view name : known_columns)
    all_keys.push_back(HeaderKey(name));
  for (size_t row = 0; row < rows.size(); ++row) {
    std::vector<std::string> keys = all_keys;
    for (int i = 0; i < rows[row].size(); ++i)
      std::erase(keys, HeaderKey(rows[row][i]));
    if (keys.size() + 2 <= all_keys.size()) return row;
  }
  return std::nullopt;
}

// The start of the file, as one delimiter cuts it.
struct Cut {
  char delimiter = ',';
  std::vector<Row> rows;
  std::optional<size_t> named_header;  // Index into `rows`.
  int numbers = 0;
  int split_rows = 0;

  auto Merit() const {
    const int64_t line = named_header ? rows[*named_header].line() : 0;
    return std::tuple(named_header.has_value(), -line, numbers, split_rows);
  }
};

Cut CutAt(char delimiter, const TextFile& file, bool whole,
          std::span<const std::string_view> known_columns) {
  Cut cut{delimiter};
  RowSplitter splitter(file.name(), delimiter);
  std::string_view text = file.text();
  while (cut.rows.size() < kRowsSearched) {
    absl::StatusOr<bool> found = splitter.Split(text);
    if (found.ok() && !*found && whole) found = splitter.Finish();
    if (!found.value_or(false)) break;
    const Row& row = splitter.row();
    cut.numbers += CountNumbers(row);
    cut.split_rows += row.size() > 1 ? 1 : 0;
    cut.rows.push_back(row);
  }
  cut.named_header = HeaderByNames(cut.rows, known_columns);
  return cut;
}

// Whether its delimiter only separates the items of lists, as in
// oak,ida;jon;kim. A comma within a name has a space after it.
bool CutsOnlyLists(const Cut& cut) {
  return !cut.named_header && std::ranges::any_of(kDelimiters, [&](char outer) {
    return outer != cut.delimiter &&
           std::ranges::all_of(cut.rows, [&](const Row& row) {
             const size_t at = row[0].find(outer);
             return at != std::string_view::npos &&
                    !(outer == ',' && row[0].substr(at + 1).starts_with(' '));
           });
  });
}

bool GapBelow(std::span<const Row> rows, size_t i) {
  return rows[i + 1].line() > rows[i].last_line() + 1;
}

bool IsTitle(std::span<const Row> rows, size_t i) {
  if (rows[i].size() < 2) return true;
  if (i + 1 == rows.size()) return false;
  // The upper quartile, so that neither sparse rows nor one stray cell decide.
  std::vector<int> widths;
  for (size_t j = i + 1; j < rows.size(); ++j) widths.push_back(rows[j].size());
  std::ranges::sort(widths);
  if (rows[i].size() < widths[widths.size() * 3 / 4]) return true;
  // As wide as the table, but the next row makes a better header.
  const Row& next = rows[i + 1];
  const auto labels = [](const Row& row) {
    return row.filled() - (row[0].empty() ? 0 : 1);
  };
  return next.size() >= rows[i].size() && CountNumbers(next) == 0 &&
         (GapBelow(rows, i) || labels(rows[i]) < labels(next));
}

std::optional<size_t> HeaderByShape(std::span<const Row> rows) {
  std::optional<size_t> first_split;
  for (size_t i = 0; i < rows.size(); ++i) {
    if (!first_split && rows[i].size() > 1) first_split = i;
    if (IsTitle(rows, i)) continue;
    // Numbers right below other cells are data that outgrew their header.
    const bool is_data = i > 0 && rows[i - 1].filled() > 1 &&
                         !GapBelow(rows, i - 1) && CountNumbers(rows[i]) > 0;
    return is_data ? first_split : i;
  }
  return first_split;
}

}  // namespace

int CountNumbers(const Row& row) {
  int count = 0;
  for (int i = 1; i < row.size(); ++i) count += ParseNumber(row[i]) ? 1 : 0;
  return count;
}

absl::StatusOr<char> FindDelimiter(
    TextFile& file, std::span<const std::string_view> known_columns) {
  ASSIGN_OR_RETURN(const bool whole, ReadSample(file));
  if (file.text().find_first_of("|;\t") == std::string_view::npos) return ',';
  Cut best = CutAt(',', file, whole, known_columns);
  for (const char delimiter : kDelimiters.substr(1)) {
    if (file.text().find(delimiter) == std::string_view::npos) continue;
    Cut other = CutAt(delimiter, file, whole, known_columns);
    // The comma loses a draw, since it may be a decimal comma.
    if (other.split_rows > 0 && !CutsOnlyLists(other) &&
        (other.Merit() >= best.Merit() || CutsOnlyLists(best)))
      best = std::move(other);
  }
  return best.delimiter;
}

std::optional<size_t> FindHeader(
    std::span<const Row> rows,
    std::span<const std::string_view> known_columns) {
  rows = rows.first(std::min(rows.size(), kRowsSearched));
  const std::optional<size_t> named = HeaderByNames(rows, known_columns);
  return named ? named : HeaderByShape(rows);
}

}  // namespace stablemate
