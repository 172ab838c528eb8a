#include <iostream>
#include <string>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/cli/commands.h"
#include "tools/cli/input_flags.h"
#include "tools/cli/messages.h"
#include "tools/report/text_table.h"

namespace stablemate {
namespace {

void Print(const Remarks& remarks) {
  for (const Reading& reading : remarks.readings) {
    PrintWrapped(Printable(reading.summary), std::cout, 2);
    TextTable table({{"  first rows"}, {"as understood"}});
    for (const auto& [who, what] : reading.first_rows)
      table.AddRow({"  " + who, what});
    table.Print(std::cout);
    std::cout << std::endl;
  }
  for (const Message& warning : remarks.warnings) Warn(warning);
}

struct CheckCommand {
  // Without a market, each file is read by itself.
  absl::Status ReadAlone(Remarks& remarks) const {
    if (!files.capacities.empty())
      return Invalid("--capacities needs --market");
    if (!files.source().empty())
      RETURN_IF_ERROR(LoadSource(files, remarks).status());
    return ReadAlone(files.prior, "prior", Role::kPrior, remarks);
  }

  absl::Status ReadAlone(const std::string& path, const std::string& flag,
                         Role role, Remarks& remarks) const {
    if (path.empty()) return absl::OkStatus();
    ASSIGN_OR_RETURN(LayoutSearch search,
                     FindLayoutOf(path, flag, role, files, remarks));
    RETURN_IF_ERROR(search.Read(remarks).status());
    return remarks.SettleDoubts();
  }

  absl::Status Read(Remarks& remarks) {
    if (files.market.empty()) {
      RETURN_IF_ERROR(ReadAlone(remarks));
    } else {
      ASSIGN_OR_RETURN(const Inputs inputs, LoadInputs(files, remarks));
      market = inputs.market;
      files.known = {market->player_names(), market->arm_names(),
                     /*whole=*/false};
    }
    RETURN_IF_ERROR(ReadAlone(history, "history", Role::kLog, remarks));
    return files.reading.CheckAllUsed();
  }

  absl::StatusOr<ExitCode> Run() {
    if ((files.market + files.capacities + files.source() + files.prior +
         history)
            .empty())
      return Invalid(
          "give the files to check, such as --market FILE --choices FILE");
    RewardScale& scale = files.scale.emplace(
        RewardScale{.noise_sd_auto = range.empty(), .minimize = minimize});
    RETURN_IF_ERROR(SetRange(range, scale));
    if (!(scale.low < scale.high))
      return Invalid("--reward-range takes the lower number first, as in 0,10");
    files.keep_ranks = range.empty();
    Remarks remarks;
    const absl::Status status = Read(remarks);
    Print(remarks);
    RETURN_IF_ERROR(AsBadInput(status));
    if (market != nullptr) {
      int64_t seats = 0;
      for (ArmId arm = 0; arm < market->num_arms(); ++arm)
        seats += market->capacity(arm);
      std::cout << "The market has "
                << GroupedCount(market->num_players(), "player") << ", "
                << GroupedCount(market->num_arms(), "arm") << ", "
                << GroupedCount(seats, "seat") << " and "
                << GroupedCount(market->num_pairs(), "allowed pair") << ".\n";
    }
    return ExitCode::kDone;
  }

  InputFiles files;
  std::string history;
  std::vector<double> range;
  bool minimize = false;
  std::shared_ptr<const Market> market;
};

}  // namespace

void AddCheckCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "check",
      "Show how the files are read, and their first rows, with no run");
  auto& check = command.RunWith<CheckCommand>();
  AddMarketAndPriorFlags(command, check.files);
  AddPreferenceFlags(command.Section("Market"), check.files);
  command.AddFlag("--replay", "FILE", check.files.replay,
                  "A log of rewards to redraw from");
  command.AddFlag("--history", "FILE", check.history,
                  "A log of rewards that you have already");
  command.AddFlag("--reward-range", "LO,HI", check.range,
                  "Check the means against this range");
  command.AddSwitch("--two-sided", check.files.two_sided,
                    "The arms' rankings are learned too");
  command.AddSwitch("--minimize", check.minimize,
                    "The means are costs, so lower is better");
  command.SetFooter(
      "Example: stablemate check --market labs.xlsx --choices form.csv");
}

}  // namespace stablemate
