#include "tools/files/layouts/test_files.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "engine/testing/random_market.h"

namespace stablemate {

std::string WriteTestFile(const std::string& name, std::string_view bytes) {
  std::filesystem::current_path(testing::TempDir());
  std::ofstream(name, std::ios::binary) << bytes;
  return name;
}

Loaded LoadContents(InputFiles contents) {
  const auto save = [](const char* name, std::string& bytes) {
    if (!bytes.empty()) bytes = WriteTestFile(name, bytes);
  };
  save("market", contents.market);
  save("capacities", contents.capacities);
  save("means", contents.means);
  save("replay", contents.replay);
  save("choices", contents.choices);
  save("prior", contents.prior);
  Loaded loaded;
  loaded.inputs = LoadInputs(contents, loaded.remarks);
  return loaded;
}

std::string Show(const Message& message) {
  return message.Text([](const Option& option) {
    return absl::StrCat("--", absl::StrReplaceAll(option.name, {{"_", "-"}}),
                        option.value.empty() ? "" : " ", option.file,
                        option.file.empty() ? "" : ":", option.value);
  });
}

std::string Show(const absl::Status& error) { return Show(MessageOf(error)); }

std::string ShowMarket(const Loaded& loaded) {
  const absl::StatusOr<Inputs>& inputs = loaded.inputs;
  if (!inputs.ok()) return Show(inputs.status());
  const MarketSpec spec = inputs->market->Spec();
  std::string shown = absl::StrJoin(spec.players, " ");
  for (const ArmSpec& arm : spec.arms) {
    absl::StrAppend(&shown, " | ", arm.name);
    if (arm.capacity != 1) absl::StrAppend(&shown, "*", arm.capacity);
    shown += ":";
    for (const PlayerId player : arm.ranking) {
      absl::StrAppend(&shown, " ", spec.players[player]);
    }
  }
  return shown;
}

std::string ShowWarnings(const Loaded& loaded) {
  if (!loaded.inputs.ok()) return "refused: " + Show(loaded.inputs.status());
  return absl::StrJoin(
      loaded.remarks.warnings, "\n",
      [](std::string* out, const Message& warning) { *out += Show(warning); });
}

std::string ShowReadings(const Loaded& loaded) {
  std::string lines;
  for (const Reading& reading : loaded.remarks.readings)
    absl::StrAppend(&lines, reading.summary, "\n");
  return lines;
}

}  // namespace stablemate
