// The named suites. The problems under a name are fixed, so that results from
// different releases and papers can stand in one table: to change one, add a
// suite with the next version.

#ifndef TOOLS_HARNESS_ENVIRONMENT_SUITE_H_
#define TOOLS_HARNESS_ENVIRONMENT_SUITE_H_

#include <string>

#include "absl/status/statusor.h"
#include "stablemate/v1/environment.pb.h"

namespace stablemate {

// The newest for an empty name. NotFound, listing the names, for an unknown
// one.
absl::StatusOr<v1::GetSuiteResponse> FindSuite(const std::string& name);

}  // namespace stablemate

#endif  // TOOLS_HARNESS_ENVIRONMENT_SUITE_H_
