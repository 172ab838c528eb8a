#include "tools/cli/input_flags.h"

#include <algorithm>
#include <utility>

#include "absl/strings/match.h"
#include "engine/algorithm/algorithm.h"
#include "engine/base/quote.h"
#include "tools/cli/flag_names.h"
#include "tools/cli/messages.h"

namespace stablemate {

namespace {

// `text` is VALUE for all files, or ROLE:VALUE for the file in that role.
Option ReadingOptionOf(const std::string& flag, const std::string& text) {
  const size_t colon = text.find(':');
  const std::string role = text.substr(0, colon);
  if (colon == text.npos || std::ranges::count(kFileRoles, role) == 0)
    return {OptionOfFlag(flag).name, text};
  return {OptionOfFlag(flag).name, text.substr(colon + 1), role};
}

}  // namespace

void AddReadingFlags(const Command& command, ReadingOptions& options) {
  const Command section = command.Section(
      "How files are read; for one file only, write its flag first, as in "
      "--better market:lower");
  const auto add = [&](const char* flag, const char* value_name,
                       const char* help) {
    section.AddRepeated(
        flag, value_name,
        [&options, flag](const std::string& text) {
          options.given.push_back(ReadingOptionOf(flag, text));
        },
        help);
  };
  add("--layout", "NAME", "pairs, matrix, arms-down, lists or column-lists");
  add("--header", "yes|no", "Whether the first row holds headings");
  add("--columns", "ROLE=COLUMN,...",
      "Such as player=user,arm=item,reward=3. Also rank, "
      "score, mean, capacity, choice, list and ignore");
  add("--better", "lower|higher", "Whether the numbers are ranks or scores");
  add("--unacceptable", "VALUE",
      "A cell with this value, such as 0, is no pair");
  section.AddSwitch("--strict", options.strict,
                    "Refuse a doubt even in the layouts of release 0.1.0");
  add("--sheet", "NAME",
      "A workbook's sheet, by name or number (default the first)");
}

Flag AddMarketFlags(const Command& command, InputFiles& files) {
  const Command section = command.Section("Market");
  const Flag market =
      section.AddFlag("--market", "FILE", files.market,
                      "The arms' rankings of the players: CSV, .xlsx, JSON or "
                      "PrefLib; - for standard input");
  section.AddFlag("--capacities", "FILE", files.capacities,
                  "Each arm's number of seats, in two columns (default 1)");
  AddReadingFlags(command, files.reading);
  return market;
}

Flag AddMarketAndPriorFlags(const Command& command, InputFiles& files) {
  const Flag market = AddMarketFlags(command, files);
  command.Section("Market").AddFlag(
      "--prior", "FILE", files.prior,
      "The players' wishes, as --choices takes them, or predicted means");
  return market;
}

Flag AddPreferenceFlags(const Command& section, InputFiles& files) {
  const Flag means =
      section.AddFlag("--means", "FILE", files.means,
                      "Each player's true mean reward from each arm");
  section
      .AddFlag("--choices", "FILE", files.choices,
               "Or the players' ranks or ranking lists")
      .Excludes(means);
  return means;
}

void AddSourceFileFlags(const Command& section, InputFiles& files) {
  const Flag means = AddPreferenceFlags(section, files);
  section
      .AddFlag("--replay", "FILE", files.replay,
               "Redraw rewards from a log, to learn the log's own averages")
      .Excludes(means);
}

Flag AddRangeFlag(const Command& section, std::vector<double>& range) {
  return section.AddFlag("--reward-range", "LO,HI", range,
                         "The range of the rewards (default 0,1)");
}

absl::Status SetRange(const std::vector<double>& range, RewardScale& scale) {
  if (range.empty()) return absl::OkStatus();
  if (range.size() != 2)
    return Invalid(Message("bad_option_value",
                           "{option} takes two numbers, as in 0,10",
                           Option{"reward_range"}));
  scale.low = range[0];
  scale.high = range[1];
  return absl::OkStatus();
}

absl::Status Report(const Remarks& remarks, const absl::Status& status) {
  for (const Reading& reading : remarks.readings) Note(reading.summary);
  for (const Message& warning : remarks.warnings) Warn(warning);
  return AsBadInput(status);
}

absl::StatusOr<Inputs> LoadAndReport(const InputFiles& files, bool more_files) {
  Remarks remarks;
  absl::StatusOr<Inputs> inputs = LoadInputs(files, remarks);
  RETURN_IF_ERROR(Report(remarks, inputs.status()));
  if (!more_files) RETURN_IF_ERROR(files.reading.CheckAllUsed());
  return inputs;
}

absl::StatusOr<SourceTable> LoadSourceAndReport(const InputFiles& files) {
  Remarks remarks;
  absl::StatusOr<SourceTable> source = LoadSource(files, remarks);
  RETURN_IF_ERROR(Report(remarks, source.status()));
  RETURN_IF_ERROR(files.reading.CheckAllUsed());
  return source;
}

void SourceFlags::AddTo(const Command& command, InputFiles& files,
                        const std::string& sd_flag) {
  const Command section = command.Section(
      "Source of rewards: Bernoulli, or Gaussian with --noise-sd");
  AddSourceFileFlags(section, files);
  section.AddFlag("--seed", "N", seed, "The reward tape's seed (default 0)");
  sd_option = OptionOfFlag(sd_flag);
  section.AddFlag(sd_flag, "S", sd,
                  "The Gaussian noise to simulate (default the study's, or 1)");
}

absl::StatusOr<SourceModel> SourceFlags::Resolve(
    const InputFiles& files, const RewardScale& scale) const {
  if (files.source().empty())
    return Invalid(Message("source_missing",
                           "give a source of rewards: {means} or {replay}",
                           Option{"means", "FILE"}, Option{"replay", "FILE"}));
  if (sd && scale.bounded())
    return Invalid(Message(
        "noise_with_range",
        "{option} gives unbounded rewards, but the study has a reward range",
        sd_option));
  if (sd && !(*sd > 0 && *sd <= 1e100))
    return Invalid(Message("bad_option_value",
                           "{option} must be above 0 and finite", sd_option));
  if (!files.replay.empty())
    return SourceModel{.kind = SourceKind::kReplay, .seed = seed};
  if (scale.bounded()) {
    return SourceModel{.kind = SourceKind::kBernoulli,
                       .seed = seed,
                       .low = scale.low,
                       .high = scale.high};
  }
  if (!sd && !scale.noise_sd)
    Warn(Message("default_noise", "simulating noise of sd 1")
             .WithRemedy("{option} chooses another", sd_option));
  return SourceModel{.kind = SourceKind::kGaussian,
                     .seed = seed,
                     .sd = sd.value_or(scale.noise_sd.value_or(1))};
}

void AddSettingFlag(const Command& section, const SettingInfo& setting,
                    Settings& settings) {
  std::visit(
      [&]<typename T>(T* value) {
        if constexpr (std::is_same_v<T, bool>) {
          section.AddSwitch(setting.flag, *value, setting.help);
        } else {
          section.AddFlag(setting.flag, setting.value_name, *value,
                          setting.help);
        }
      },
      setting.field(settings));
}

void StudyFlags::AddTo(const Command& command) {
  const Command section = command.Section("Study");
  section.AddFlag("--algorithm", "NAME", settings_.algorithm,
                  AlgorithmNames() + " (default " + settings_.algorithm + ")");
  const Flag range = AddRangeFlag(section, reward_range_);
  section
      .AddFlag("--noise-sd", "S|auto", noise_sd_,
               "Rewards are unbounded: sub-Gaussian of scale S, or Gaussian "
               "of unknown scales")
      .Excludes(range);
  for (const SettingInfo& setting : SettingTable()) {
    if (!setting.flag.empty()) AddSettingFlag(section, setting, settings_);
  }
}

absl::StatusOr<Settings> StudyFlags::Resolve() const {
  Settings settings = settings_;
  RETURN_IF_ERROR(SetRange(reward_range_, settings.scale));
  settings.scale.noise_sd_auto = absl::EqualsIgnoreCase(noise_sd_, "auto");
  if (!noise_sd_.empty() && !settings.scale.noise_sd_auto &&
      !ParseValue(noise_sd_, settings.scale.noise_sd).ok()) {
    return Invalid(Message("bad_option_value",
                           "{option}: expected a number or auto, not {value}",
                           Option{"noise_sd"}, Name(noise_sd_)));
  }
  RETURN_IF_ERROR(ValidateSettings(settings));
  if (AlgorithmOf(settings).spends_budget &&
      settings.max_matchings == Settings().max_matchings)
    Warn(Message(
        "default_budget",
        "{algorithm} spends its budget, and without {option} that is {budget}",
        settings.algorithm, Option{"max_matchings"},
        Grouped(settings.max_matchings)));
  if (PromisesNothing(settings)) Warn(PromisesNothingWarning());
  return settings;
}

}  // namespace stablemate
