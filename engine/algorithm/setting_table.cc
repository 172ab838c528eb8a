#include "engine/algorithm/setting_table.h"

#include <algorithm>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "engine/algorithm/algorithm.h"
#include "engine/base/number_phrase.h"
#include "engine/base/quote.h"

namespace stablemate {
namespace {

using enum SettingInfo::InSweeps;

template <auto... Path>
SettingInfo::Field At(Settings& settings) {
  return &(settings.*....*Path);
}

bool IsModerate(double positive) {
  return positive >= 1e-100 && positive <= 1e100;
}

std::vector<SettingInfo> MakeTable() {
  return {
      {.name = "delta",
       .field = At<&Settings::delta>,
       .flag = "--delta",
       .value_name = "P",
       .help = "The allowed chance of a wrong answer (default 0.1)",
       .allows = [](double delta) { return delta > 0 && delta < 1; },
       .rule = "delta is a chance, such as 0.05, between 0 and 1, exclusive",
       .in_sweeps = kAlways},
      {.name = "tolerance",
       .field = At<&Settings::tolerance>,
       .flag = "--tolerance",
       .value_name = "E",
       .help =
           "Treat means within E as interchangeable, so ties cannot stall it",
       .allows = IsModerate,
       .rule = "the tolerance must be finite and not negative",
       .refusal = "cannot keep its guarantee with a tolerance",
       .in_sweeps = kAlways},
      {.name = "max_matchings",
       .field = At<&Settings::max_matchings>,
       .flag = "--max-matchings",
       .value_name = "N",
       .help = "The budget (default 10,000,000)",
       .allows =
           [](double budget) {
             return budget >= 1 && budget <= kMostMatchings;
           },
       .rule = absl::StrCat("max matchings must be from 1 to ", kMostMatchings),
       .in_sweeps = kAlways},
      {.name = "max_batch_matchings",
       .field = At<&Settings::max_batch_matchings>,
       .flag = "--max-batch",
       .value_name = "N",
       .help = "The most matchings in one batch (default no cap)",
       .allows = [](double cap) { return cap > 0; },
       .rule = "max batch matchings must not be negative",
       .in_sweeps = kAlways},
      {.name = "batch_growth",
       .field = At<&Settings::batch_growth>,
       .flag = "--batch-growth",
       .value_name = "F",
       .help =
           "Make each batch F times all before it; more means fewer batches",
       .allows = [](double growth) { return growth > 0 && growth <= 10; },
       .rule = "batch growth must be above 0 and at most 10",
       .refusal = "must decide after every round, so its batches cannot grow",
       .in_sweeps = kAlways},
      {.name = "min_gap",
       .field = At<&Settings::min_gap>,
       .flag = "--min-gap",
       .value_name = "G",
       .help = "For naive: the least difference between two means of one agent",
       .allows = IsModerate,
       .rule = "the min gap must be positive and finite",
       .refusal = "does not use a min gap"},
      {.name = "two_sided",
       .field = At<&Settings::two_sided>,
       .flag = "--two-sided",
       .help = "Arms report rewards too, and their rankings are learned"},
      {.name = "minimize",
       .field = At<&Settings::scale, &RewardScale::minimize>,
       .flag = "--minimize",
       .help = "Rewards are costs, so lower is better"},
      {.name = "seat_everyone",
       .field = At<&Settings::seat_everyone>,
       .flag = "--seat-everyone",
       .help =
           "Try every pair first, and give idle players their best free arm",
       .refusal = "samples exactly as published, so it cannot seat everyone",
       .in_sweeps = kIfGiven},
      {.name = "stay_close",
       .field = At<&Settings::stay_close>,
       .flag = "--stay-close",
       .value_name = "SHARE",
       .help = "Less regret for more matchings: make this share of them, such "
               "as 0.5, the best guess, and keep the rest near it",
       .allows = [](double share) { return share >= 0 && share <= 0.99; },
       .rule = "stay close is a share of the matchings, from 0 to 0.99",
       .refusal =
           "chooses its matchings by another rule, so it cannot stay close",
       .in_sweeps = kIfGiven},
      {.name = "study_seed",
       .field = At<&Settings::study_seed>,
       .flag = "--study-seed",
       .value_name = "N",
       .help = "The seed of the model's random draws (default 0)"},
      {.name = "noise_sd",
       .field = At<&Settings::scale, &RewardScale::noise_sd>,
       .allows = IsModerate,
       .rule = "the noise sd must be positive and finite"},
      {.name = "noise_sd_auto",
       .field = At<&Settings::scale, &RewardScale::noise_sd_auto>,
       .refusal = "needs the noise sd as a number, and cannot take auto"},
  };
}

}  // namespace

std::optional<double> SettingInfo::ValueIn(Settings settings) const {
  return std::visit([](auto* value) { return std::optional<double>(*value); },
                    field(settings));
}

std::string SettingInfo::TextIn(Settings settings) const {
  const Field place = field(settings);
  if (const auto* integer = std::get_if<int64_t*>(&place))
    return absl::StrCat(**integer);
  const std::optional<double> value = ValueIn(std::move(settings));
  return value ? AllDigits(*value) : "";
}

std::span<const SettingInfo> SettingTable() {
  static const auto* const table = new std::vector(MakeTable());
  return *table;
}

std::string Differences(const Settings& a, const Settings& b) {
  std::vector<std::string> names;
  if (a.algorithm != b.algorithm) names.emplace_back("algorithm");
  if (a.scale.low != b.scale.low || a.scale.high != b.scale.high)
    names.emplace_back("reward_range");
  for (const SettingInfo& setting : SettingTable()) {
    if (setting.ValueIn(a) != setting.ValueIn(b)) names.push_back(setting.name);
  }
  return absl::StrJoin(names, ", ");
}

absl::Status ValidateValues(const Settings& settings) {
  for (const SettingInfo& setting : SettingTable()) {
    if (setting.allows == nullptr || !setting.IsGivenIn(settings)) continue;
    const double value = setting.ValueIn(settings).value_or(0);
    if (setting.allows(value)) continue;
    return Invalid(
        Message(("invalid_" + setting.name).c_str(), "{rule}, not {value}",
                setting.rule,
                NumberPhrase("value", value, setting.TextIn(settings)))
            .WithRemedy("change {option}", Option{setting.name}));
  }
  if (!IsModerate(settings.delta))
    return Invalid(Message("invalid_delta",
                           "delta must be at least 1e-100, not {value}",
                           settings.delta));
  const RewardScale& scale = settings.scale;
  if (scale.noise_sd && scale.noise_sd_auto)
    return Invalid(Message("noise_sd_and_auto",
                           "the noise sd is either a number or auto"));
  if (scale.bounded() && !IsModerate(scale.unit())) {
    return Invalid(Message("invalid_reward_range",
                           "the reward range must be finite with its low end "
                           "first, not {low},{high}",
                           scale.low, scale.high));
  }
  if (scale.bounded() && settings.min_gap.value_or(0) > scale.unit()) {
    return Invalid(Message("min_gap_too_wide",
                           "the min gap {value} is wider than the reward range",
                           settings.min_gap.value_or(0)));
  }
  return absl::OkStatus();
}

absl::Status ValidateSettings(const Settings& settings) {
  ASSIGN_OR_RETURN(const Algorithm* algorithm,
                   FindAlgorithm(settings.algorithm));
  RETURN_IF_ERROR(ValidateValues(settings));
  for (const SettingInfo& setting : SettingTable()) {
    const bool given = setting.IsGivenIn(settings);
    if (given && !setting.refusal.empty() && !algorithm->Takes(setting.name)) {
      return Invalid(Message("setting_not_taken", "{algorithm} {reason}",
                             algorithm->name, setting.refusal)
                         .WithRemedy("that is for {algorithms} only",
                                     AlgorithmNames(setting.name)));
    }
    if (!given && std::ranges::count(algorithm->needs, setting.name) > 0) {
      return Invalid(Message("setting_needed",
                             "{algorithm} needs the {words} ({option}); the "
                             "default algorithm does not",
                             algorithm->name,
                             absl::StrReplaceAll(setting.name, {{"_", " "}}),
                             Option{setting.name}));
    }
  }
  return absl::OkStatus();
}

}  // namespace stablemate
