// A libFuzzer target for the reader and every layout; tools/files/fuzz
// runs it.
//
// An input is two bytes of options, then the market, the source and the
// capacities with form feeds between them. An empty part is a file that is not
// given. A part that starts with "<" is packed as a workbook: it holds the
// sheet, the strings, the styles and the list of sheets, with vertical tabs
// between.

#include <sys/mman.h>
#include <unistd.h>
#include <zip.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <sstream>
#include <string>
#include <string_view>
#include <vector>

#include "engine/base/quote.h"
#include "tools/files/layouts/inputs.h"
#include "tools/files/layouts/market_writer.h"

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

std::string_view TakePart(std::string_view& input, char end = '\f') {
  const std::string_view part = input.substr(0, input.find(end));
  input.remove_prefix(std::min(input.size(), part.size() + 1));
  return part;
}

std::string AsWorkbook(std::string_view xml) {
  if (!xml.starts_with('<')) return std::string(xml);
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* zip = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  const auto add = [&](const char* name, std::string_view text) {
    const zip_int64_t index = zip_file_add(
        zip, name, zip_source_buffer(zip, text.data(), text.size(), 0), 0);
    zip_set_file_compression(zip, index, ZIP_CM_STORE, 0);
  };
  add("_rels/.rels",
      R"(<r><r Id="1" Type="officeDocument" Target="book.xml"/></r>)");
  add("_rels/book.xml.rels",
      R"(<r><r Id="1" Type="worksheet" Target="sheet"/><r Id="2" Type="sharedStrings" Target="strings"/>)"
      R"(<r Id="3" Type="styles" Target="styles"/></r>)");
  for (const char* name : {"sheet", "strings", "styles"}) {
    if (const std::string_view part = TakePart(xml, '\v'); !part.empty())
      add(name, part);
  }
  add("book.xml", xml.empty() ? R"(<sheet name="s" id="1"/>)" : xml);
  Require(zip_close(zip) == 0 && zip_source_open(buffer) == 0,
          "the workbook is packed");
  zip_stat_t packed;
  zip_source_stat(buffer, &packed);
  std::string bytes(packed.size, 0);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_free(buffer);
  return bytes;
}

ReadingOptions OptionsOf(uint8_t bits) {
  const Option columns[] = {{"columns", "arm=2,player=1"},
                            {"columns", "list=2,capacity=3"},
                            {"columns", "arm=none", "market"},
                            {"columns", "choice=3,choice=2,ignore=1"}};
  ReadingOptions options;
  if (const int layout = bits % 8; layout > 2)
    options.given.push_back(
        {"layout", ShapeWord(static_cast<Shape>(layout - 3))});
  if ((bits & 8) != 0) options.given.push_back({"header", "no"});
  if ((bits & 16) != 0) options.given.push_back({"unacceptable", "0"});
  if ((bits & 32) != 0) options.given.push_back(columns[bits >> 6]);
  return options;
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
  Remarks remarks;
  const absl::StatusOr<Inputs> again =
      LoadInputs({.market = Store(0, lists.str()),
                  .means = Store(1, means.str()),
                  .reading = {.given = {Option{"unacceptable", "none"}}}},
                 remarks);
  // Arm "arm" that lists player "choice 1" is refused as a second header.
  if (MessageOf(again.status()).code == "repeated_header") {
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

void Fuzz(uint8_t options, uint8_t flags, std::string_view input) {
  InputFiles files{.reading = OptionsOf(flags),
                   .two_sided = (options & 1) != 0};
  if ((options & 2) != 0) files.scale = RewardScale{};
  files.market = Store(0, AsWorkbook(TakePart(input)));
  std::string* const sources[] = {&files.means, &files.replay, &files.choices,
                                  &files.prior};
  *sources[options >> 2 & 3] = Store(1, AsWorkbook(TakePart(input)));
  files.capacities = Store(2, AsWorkbook(input));

  Remarks remarks;
  absl::StatusOr<Inputs> inputs = LoadInputs(files, remarks);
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
  Require(StrictPlayerScores(*inputs, remarks.warnings).size() ==
              inputs->means.size(),
          "each mean has a score");
  for (const Message& warning : remarks.warnings) CheckMessage(warning.Text());
  CheckRoundTrip(*inputs);
}

}  // namespace
}  // namespace stablemate

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size > 1)
    stablemate::Fuzz(data[0], data[1],
                     {reinterpret_cast<const char*>(data) + 2, size - 2});
  return 0;
}
