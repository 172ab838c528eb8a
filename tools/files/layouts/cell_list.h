// A whole ranking in one cell: `ida;jon`, `ida > jon`, `['ida', 'jon']` or
// `c(1, 2)`.

#ifndef TOOLS_FILES_LAYOUTS_CELL_LIST_H_
#define TOOLS_FILES_LAYOUTS_CELL_LIST_H_

#include <string>
#include <string_view>
#include <vector>

namespace stablemate {

// Those that SplitList takes, the likeliest first.
inline constexpr std::string_view kListSeparators = ";|>\n, ";

bool HasBrackets(std::string_view cell);

// The names, without quotes around them. A separator inside quotes is text.
std::vector<std::string> SplitList(std::string_view cell, char separator);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_CELL_LIST_H_
