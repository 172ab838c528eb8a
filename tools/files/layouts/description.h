// Describes to the user how a file was read, so that a wrong reading is
// noticed.

#ifndef TOOLS_FILES_LAYOUTS_DESCRIPTION_H_
#define TOOLS_FILES_LAYOUTS_DESCRIPTION_H_

#include <string>
#include <vector>

#include "tools/files/layouts/layout.h"
#include "tools/files/layouts/pair_file.h"
#include "tools/files/layouts/remarks.h"

namespace stablemate {

// Such as "a matrix with players down".
std::string ShapePhrase(const Layout& layout, Role role);

// The line `read FILE as FORM; PART; ...; left out COLUMNS; FOUND`, where those
// left out are the columns that hold something and are not among `used`.
std::string Summary(const TableReader& table, const std::string& form,
                    const std::vector<std::string>& parts,
                    const std::vector<int>& used, const std::string& found);

// Warns if the table is one of several sheets, and the user did not choose it.
void WarnOfOtherSheets(const TableReader& table);

// "5 seats", counting 1 for an arm that has no capacity.
std::string SeatsPhrase(const std::vector<std::optional<int>>& capacities);

// Adds the file's Reading, and warns of what may have been lost.
void DescribeReading(const TableReader& table, const Layout& layout,
                     const PairRules& rules, const PairFile& file,
                     Remarks& remarks);

// The first few players or arms of `side`, each with its best partners in
// order.
Reading FirstRows(const PairFile& file, Side side, bool show_values);

// Adds the remedies for ranking lists that were given in the wrong role.
// `owner` is the side whose lists they seem to be.
Message WithRolesOfLists(const Message& message, Side owner);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_DESCRIPTION_H_
