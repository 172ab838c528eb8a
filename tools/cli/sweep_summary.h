// The table that `experiment` prints at its end.

#ifndef TOOLS_CLI_SWEEP_SUMMARY_H_
#define TOOLS_CLI_SWEEP_SUMMARY_H_

#include <ostream>

#include "tools/harness/experiment/results_file.h"

namespace stablemate {

// A row for each setting, size and algorithm.
void PrintSummary(const RunResults& results, std::ostream& out);

}  // namespace stablemate

#endif  // TOOLS_CLI_SWEEP_SUMMARY_H_
