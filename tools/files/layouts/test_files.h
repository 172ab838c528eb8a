// Files for the tests of this folder.

#ifndef TOOLS_FILES_LAYOUTS_TEST_FILES_H_
#define TOOLS_FILES_LAYOUTS_TEST_FILES_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "tools/files/layouts/inputs.h"

namespace stablemate {

// Writes into the test's scratch folder, which becomes the working directory so
// that messages name the file as `name`. Returns `name`.
std::string WriteTestFile(const std::string& name, std::string_view bytes);

struct Loaded {
  const Inputs* operator->() const { return &*inputs; }

  absl::StatusOr<Inputs> inputs;
  Remarks remarks;
};

// LoadInputs, where `contents` has each file's bytes in place of its path. Each
// file is called by its flag.
Loaded LoadContents(InputFiles contents);

// The text of an error or a warning, with each option written as a flag, so
// that a test can see its name, its file and its value.
std::string Show(const Message& message);
std::string Show(const absl::Status& error);

// "ann bo | north*2: bo ann | south: ann", or the error's message.
std::string ShowMarket(const Loaded& loaded);

// One a line.
std::string ShowWarnings(const Loaded& loaded);
std::string ShowReadings(const Loaded& loaded);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_TEST_FILES_H_
