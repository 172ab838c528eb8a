// Chooses among the layouts that a LayoutSearch has found.

#ifndef TOOLS_FILES_LAYOUTS_LAYOUT_CHOICE_H_
#define TOOLS_FILES_LAYOUTS_LAYOUT_CHOICE_H_

#include "absl/status/status.h"
#include "tools/files/layouts/layout_search.h"
#include "tools/files/layouts/remarks.h"

namespace stablemate {

// Both functions set the `layout` of the searches that they are given. If two
// layouts are about equally likely, they return an error that describes both,
// with the options that choose each. The exception is when release 0.1.0 read
// the file in one of the two ways: that one is taken, and a doubt is recorded.

// Chooses for two files of one market together. `second` may be null.
absl::Status ChooseLayouts(LayoutSearch& first, LayoutSearch* second,
                           Remarks& remarks);
// Chooses for one file, with the help of the names that the market is `known`
// to have.
absl::Status ChooseLayout(LayoutSearch& search, const NameSets& known,
                          Remarks& remarks);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_LAYOUT_CHOICE_H_
