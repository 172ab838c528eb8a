#include "tools/report/text_table.h"

#include <sys/ioctl.h>
#include <unistd.h>
#include <utf8proc.h>

#include <algorithm>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "engine/base/quote.h"

namespace stablemate {
namespace {

// In terminal cells. `text` is valid UTF-8.
int Width(const std::string& text) {
  int width = 0;
  const auto* bytes = reinterpret_cast<const utf8proc_uint8_t*>(text.data());
  for (utf8proc_ssize_t at = 0; at < std::ssize(text);) {
    utf8proc_int32_t code_point = 0;
    at += std::max<utf8proc_ssize_t>(
        1, utf8proc_iterate(bytes + at, std::ssize(text) - at, &code_point));
    width += utf8proc_charwidth(code_point);
  }
  return width;
}

}  // namespace

void PrintWrapped(const std::string& line, std::ostream& out, int indent) {
  constexpr int kNarrowestColumn = 20;
  winsize window{};
  if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) != 0 || window.ws_col == 0) {
    out << line << '\n';
    return;
  }
  if (indent + kNarrowestColumn > window.ws_col) indent = 2;
  int column = -1;
  for (const std::string& word :
       std::vector<std::string>(absl::StrSplit(line, ' '))) {
    if (column > indent && column + 1 + Width(word) > window.ws_col) {
      if (word.empty()) continue;
      out << '\n' << std::string(indent, ' ');
      column = indent;
    } else if (++column > 0) {
      out << ' ';
    }
    out << word;
    column += Width(word);
  }
  out << '\n';
}

TextTable::TextTable(std::vector<Column> columns)
    : columns_(std::move(columns)), rows_(1) {
  for (const Column& column : columns_) rows_.front().push_back(column.title);
}

void TextTable::AddRow(std::vector<std::string> cells) {
  cells.resize(columns_.size());
  for (std::string& cell : cells) cell = Printable(cell);
  rows_.push_back(std::move(cells));
}

void TextTable::Print(std::ostream& out) const {
  std::vector<int> widths(columns_.size());
  for (size_t column = 0; column < columns_.size(); ++column) {
    for (size_t row = 1; row < rows_.size(); ++row)
      widths[column] = std::max(widths[column], Width(rows_[row][column]));
    if (widths[column] > 0 || column == 0)
      widths[column] = std::max(widths[column], Width(columns_[column].title));
  }
  for (const std::vector<std::string>& row : rows_) {
    std::string line;
    int last_start = 0;
    for (size_t column = 0; column < columns_.size(); ++column) {
      if (widths[column] == 0) continue;
      last_start = Width(line);
      const std::string padding(widths[column] - Width(row[column]), ' ');
      line += (columns_[column].right_aligned ? padding + row[column]
                                              : row[column] + padding) +
              "  ";
    }
    absl::StripTrailingAsciiWhitespace(&line);
    PrintWrapped(line, out, last_start);
  }
}

}  // namespace stablemate
