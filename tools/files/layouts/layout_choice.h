// Chooses among the layouts that a Survey has found.

#ifndef TOOLS_FILES_LAYOUTS_LAYOUT_CHOICE_H_
#define TOOLS_FILES_LAYOUTS_LAYOUT_CHOICE_H_

#include "absl/status/status.h"
#include "tools/files/layouts/remarks.h"
#include "tools/files/layouts/survey.h"

namespace stablemate {

// Each sets the `layout` of its surveys. Where two remain, the error names both
// and the flags that choose; but if one is the reading of release 0.1.0, that
// is taken, with a doubt.

// `second` is of the same market, and may be null.
absl::Status ChooseLayouts(Survey& first, Survey* second, Remarks& remarks);
// `known` are the market's names.
absl::Status ChooseLayout(Survey& survey, const NameSets& known,
                          Remarks& remarks);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_LAYOUT_CHOICE_H_
