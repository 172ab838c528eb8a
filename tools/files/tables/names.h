// Compares the names of players and arms as people and spreadsheets write them,
// and finds the name that a misspelt one was meant to be.

#ifndef TOOLS_FILES_TABLES_NAMES_H_
#define TOOLS_FILES_TABLES_NAMES_H_

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "engine/base/message.h"

namespace stablemate {

// A whole number without the ".0" that spreadsheets add; any other name as is.
std::string_view ShownName(std::string_view name);

// Two names are the same if and only if their keys are equal: "1.0" is "1", and
// Unicode is compared in NFC, with a no-break space as a space. But "007" is
// not "7", "1.10" is not "1.1", and letter case matters.
std::string NameKey(std::string_view name);

// The remedy `did you mean "x"?`, for the closest of the `known` names. It is
// empty if none is close.
Phrase DidYouMean(std::string_view name, std::span<const std::string> known);

// The first few of `names` in quotes, with `last` before the last of all.
std::string ListOfNames(std::span<const std::string> names,
                        const char* last = ", ");

// The indices of the first two of `names` that differ only in case, accents,
// spaces, punctuation or leading zeros. Numbers, like 1.1 and 11, are skipped.
std::optional<std::pair<int, int>> FindLookAlikes(
    std::span<const std::string> names);

// Spells each of `names` that is among `known` exactly as `known` does.
void RespellNames(std::vector<std::string>& names,
                  std::span<const std::string> known);

// Orders runs of digits by their value, so that "p2" comes before "p10".
bool NaturalLess(std::string_view a, std::string_view b);

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_NAMES_H_
