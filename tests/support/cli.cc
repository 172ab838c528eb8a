#include "tests/support/cli.h"

#include "absl/strings/match.h"

namespace stablemate {

Words OnExample(const std::string& command) {
  return {command, "--market", kExampleMarket, "--means", kExampleMeans};
}

Process StartCli(const Words& arguments, const ProcessOptions& options) {
  return Process(Words{kProgram} + arguments, options);
}

Ending RunCli(const Words& arguments, const ProcessOptions& options) {
  return StartCli(arguments, options).Wait();
}

Json RunForJson(const Words& arguments, int exit_code,
                const ProcessOptions& options) {
  const Ending ending = RunCli(arguments + Words{"--json"}, options);
  EXPECT_EQ(ending.exit_code, exit_code) << ending;
  Json json = Json::parse(ending.out, nullptr, /*allow_exceptions=*/false);
  EXPECT_TRUE(json.is_object()) << ending;
  return json;
}

std::string AfterReadings(std::string err) {
  while (err.starts_with("stablemate: read ") && err.find('\n') != err.npos)
    err.erase(0, err.find('\n') + 1);
  return err;
}

testing::AssertionResult FailedWith(const Ending& ending, int exit_code,
                                    const std::string& message) {
  if (ending.exit_code == exit_code && ending.out.empty() &&
      absl::StrContains(ending.err, message))
    return testing::AssertionSuccess();
  return testing::AssertionFailure()
         << "expected exit code " << exit_code << " and \"" << message
         << "\", not " << ending;
}

}  // namespace stablemate
