// Files for the tests of this folder.

#ifndef TOOLS_CLI_TABLES_TEST_FILES_H_
#define TOOLS_CLI_TABLES_TEST_FILES_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "tools/cli/tables/inputs.h"

namespace stablemate {

// Writes into the test's scratch folder, which becomes the working directory so
// that messages name the file as `name`. Returns `name`.
std::string WriteTestFile(const std::string& name, std::string_view bytes);

// LoadInputs, where `contents` has each file's bytes in place of its path. The
// files are called market, capacities, means and replay.
absl::StatusOr<Inputs> LoadContents(InputFiles contents);

// "ann bo | north*2: bo ann | south: ann", or the error's message.
std::string ShowMarket(const absl::StatusOr<Inputs>& inputs);

// One a line.
std::string ShowWarnings(const absl::StatusOr<Inputs>& inputs);

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_TEST_FILES_H_
