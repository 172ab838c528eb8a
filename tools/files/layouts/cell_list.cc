#include "tools/files/layouts/cell_list.h"

#include <algorithm>

#include "tools/files/tables/cell_text.h"

namespace stablemate {

bool HasBrackets(std::string_view cell) {
  return (cell.starts_with('[') && cell.ends_with(']')) ||
         ((cell.starts_with('(') || cell.starts_with("c(")) &&
          cell.ends_with(')'));
}

std::vector<std::string> SplitList(std::string_view cell, char separator) {
  cell = TrimBlanks(cell);
  if (HasBrackets(cell)) {
    cell.remove_prefix(cell.find_first_of("[(") + 1);
    cell.remove_suffix(1);
  }
  std::vector<std::string> names;
  while (!(cell = TrimBlanks(cell)).empty()) {
    const char quote = cell.front();
    const size_t close =
        quote == '"' || quote == '\'' ? cell.find(quote, 1) : cell.npos;
    const size_t end = std::min(
        cell.find(separator, close == cell.npos ? 0 : close), cell.size());
    std::string_view name = TrimBlanks(cell.substr(0, end));
    if (close != cell.npos && close + 1 == name.size())
      name = name.substr(1, close - 1);
    names.emplace_back(name);
    cell.remove_prefix(std::min(end + 1, cell.size()));
  }
  return names;
}

}  // namespace stablemate
