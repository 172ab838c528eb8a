// Rules for the text of one cell that the reader and the writer share.

#ifndef TOOLS_FILES_TABLES_CELL_TEXT_H_
#define TOOLS_FILES_TABLES_CELL_TEXT_H_

#include <string>
#include <string_view>

namespace stablemate {

// Without the white space around it, no-break and zero-width spaces included.
std::string_view TrimBlanks(std::string_view text);

// What a header cell means: "Arm mean" and "arm_mean" both give "armmean".
std::string HeaderKey(std::string_view cell);

// In front of a cell, this keeps a spreadsheet from running it as a formula.
inline constexpr char kFormulaGuard = '\'';

// Whether `text` must be written with kFormulaGuard in front of it.
bool NeedsGuard(std::string_view text);

// Removes kFormulaGuard from a cell. Any other apostrophe, as in "'t Hooft",
// stays.
std::string_view Unguard(std::string_view cell);

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_CELL_TEXT_H_
