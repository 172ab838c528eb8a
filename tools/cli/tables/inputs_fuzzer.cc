// A libFuzzer target for the reader and every layout; tools/cli/tables/fuzz
// runs it.
//
// An input is a byte of options, then the market, the source and the capacities
// with form feeds between them. An empty part is a file that is not given.

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <sstream>
#include <string>
#include <string_view>

#include "engine/quote.h"
#include "tools/cli/tables/inputs.h"
#include "tools/cli/tables/market_writer.h"

namespace stablemate {
namespace {

void Require(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "does not hold: %s\n", what);
  std::abort();
}

// The path of a file in memory, which the next call with `slot` overwrites.
std::string Store(int slot, std::string_view bytes) {
  static const int kFiles[] = {memfd_create("market", 0),
                               memfd_create("source", 0),
                               memfd_create("capacities", 0)};
  if (bytes.empty()) return "";
  const int file = kFiles[slot];
  Require(ftruncate(file, 0) == 0 &&
              pwrite(file, bytes.data(), bytes.size(), 0) == std::ssize(bytes),
          "the file is written");
  return "/proc/self/fd/" + std::to_string(file);
}

std::string_view TakePart(std::string_view& input) {
  const std::string_view part = input.substr(0, input.find('\f'));
  input.remove_prefix(std::min(input.size(), part.size() + 1));
  return part;
}

void CheckMessage(const std::string& message) {
  Require(Printable(message) == message, "a message is safe to print");
}

void CheckRoundTrip(const Inputs& inputs) {
  const Market& market = *inputs.market;
  std::ostringstream lists;
  std::ostringstream means;
  WriteMarket(market, lists);
  if (!inputs.means.empty()) WriteMeans(market, inputs.means, means);
  const absl::StatusOr<Inputs> again = LoadInputs(
      {.market = Store(0, lists.str()), .means = Store(1, means.str())});
  // Arm "arm" that lists player "choice 1" is refused as a second header.
  if (again.status().message().find("header is repeated") !=
      std::string::npos) {
    return;
  }
  Require(again.ok(), "written files are read");
  const Market& read = *again->market;
  Require(read.num_arms() == market.num_arms(), "the arms read back");
  for (ArmId arm = 0; arm < market.num_arms(); ++arm) {
    Require(read.arm_name(arm) == market.arm_name(arm) &&
                read.capacity(arm) == market.capacity(arm),
            "an arm reads back");
    const auto same = [&](PairId before, PairId after) {
      return market.player_name(market.player_of(before)) ==
                 read.player_name(read.player_of(after)) &&
             (inputs.means.empty() ||
              inputs.means[before] == again->means[after]);
    };
    Require(std::ranges::equal(market.pairs_of_arm(arm), read.pairs_of_arm(arm),
                               same),
            "a ranking and its means read back");
  }
}

void Fuzz(uint8_t options, std::string_view input) {
  InputFiles files{.two_sided = (options & 1) != 0};
  if ((options & 2) != 0) files.scale = RewardScale{};
  files.market = Store(0, TakePart(input));
  ((options & 4) != 0 ? files.replay : files.means) = Store(1, TakePart(input));
  files.capacities = Store(2, input);

  absl::StatusOr<Inputs> inputs = LoadInputs(files);
  if (!inputs.ok()) {
    Require(absl::IsInvalidArgument(inputs.status()) ||
                absl::IsResourceExhausted(inputs.status()),
            "an error blames the input");
    CheckMessage(static_cast<std::string>(inputs.status().message()));
    return;
  }
  for (const SourceRow& row : inputs->source.rows) {
    Require(std::isfinite(row.value) && std::isfinite(row.arm_value),
            "values are finite");
  }
  Require(StrictPlayerScores(*inputs, inputs->warnings).size() ==
              inputs->means.size(),
          "each mean has a score");
  for (const std::string& warning : inputs->warnings) CheckMessage(warning);
  CheckRoundTrip(*inputs);
}

}  // namespace
}  // namespace stablemate

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size > 0) {
    stablemate::Fuzz(data[0],
                     {reinterpret_cast<const char*>(data) + 1, size - 1});
  }
  return 0;
}
