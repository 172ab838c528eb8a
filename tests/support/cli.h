// The stablemate program, run as a user would run it.

#ifndef TESTS_SUPPORT_CLI_H_
#define TESTS_SUPPORT_CLI_H_

#include <gtest/gtest.h>

#include <nlohmann/json.hpp>
#include <string>

#include "tests/support/process.h"

namespace stablemate {

using Json = nlohmann::json;

inline constexpr char kProgram[] = "tools/cli/stablemate";
inline constexpr char kExampleMarket[] = "docs/example/market.csv";
inline constexpr char kExampleMeans[] = "docs/example/means.csv";

// `command` on the example's market and means.
Words OnExample(const std::string& command);

Process StartCli(const Words& arguments, const ProcessOptions& options = {});
Ending RunCli(const Words& arguments, const ProcessOptions& options = {});

// Adds --json. Fails the test unless it gets one object and `exit_code`.
Json RunForJson(const Words& arguments, int exit_code = 0,
                const ProcessOptions& options = {});

// Standard error after the lines that say how the files were read.
std::string AfterReadings(std::string err);

// Whether it exited with `exit_code`, printed no result, and said `message`.
testing::AssertionResult FailedWith(const Ending& ending, int exit_code,
                                    const std::string& message);

}  // namespace stablemate

#endif  // TESTS_SUPPORT_CLI_H_
