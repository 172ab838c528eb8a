#include "tools/harness/environment/contender.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <variant>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "engine/algorithm/setting_table.h"
#include "engine/base/number_phrase.h"
#include "engine/base/quote.h"

namespace stablemate {
namespace {

// Above every algorithm's number.
constexpr int kFirstBaselineNumber = 1000;

// `common`, with the default for each setting that the contender refuses.
Settings SettingsOf(const Contender& contender, Settings common) {
  if (contender.algorithm != nullptr)
    common.algorithm = contender.algorithm->name;
  Settings defaults;
  for (const SettingInfo& setting : SettingTable()) {
    if (setting.refusal.empty() || (contender.algorithm != nullptr &&
                                    contender.algorithm->Takes(setting.name)))
      continue;
    std::visit(
        [&]<typename T>(T* value) {
          *value = *std::get<T*>(setting.field(defaults));
        },
        setting.field(common));
  }
  return common;
}

absl::Status NoSuchParameter(const std::string& key,
                             const std::vector<std::string>& known) {
  return Invalid(
      Message("unknown_parameter", "there is no parameter {parameter}",
              Name{key})
          .WithRemedy("it takes {choices}",
                      known.empty() ? "none" : absl::StrJoin(known, ", ")));
}

absl::Status SetSetting(const std::string& key, std::optional<double> number,
                        Contender& contender) {
  std::vector<std::string> known;
  for (const SettingInfo& setting : SettingTable()) {
    if (setting.in_sweeps == SettingInfo::InSweeps::kNever ||
        !(setting.refusal.empty() || contender.algorithm->Takes(setting.name)))
      continue;
    if (known.emplace_back(setting.flag.substr(2)) != key) continue;
    return std::visit(
        [&]<typename T>(T* value) -> absl::Status {
          if constexpr (std::is_same_v<T, bool>) {
            if (number)
              return Invalid(Message("parameter_takes_no_value",
                                     "{parameter} takes no value", key));
            *value = true;
          } else if (!number) {
            return Invalid(
                Message("parameter_needs_number",
                        "{parameter} needs a number, as in {example}", key,
                        key + "=N"));
          } else if (std::is_same_v<T, int64_t> &&
                     (*number != std::round(*number) ||
                      std::abs(*number) > 1e15)) {
            return Invalid(Message("parameter_not_whole",
                                   "{parameter} must be a whole number", key));
          } else {
            *value = static_cast<T>(*number);
          }
          return absl::OkStatus();
        },
        setting.field(contender.settings));
  }
  return NoSuchParameter(key, known);
}

absl::Status SetParameter(const std::string& key, std::optional<double> number,
                          Contender& contender) {
  std::vector<std::string> known;
  for (const auto& parameter : contender.baseline->parameters) {
    if (known.emplace_back(parameter.name) != key) continue;
    if (!number || *number < parameter.least || *number > parameter.most ||
        (parameter.whole && *number != std::round(*number))) {
      return Invalid(
          Message("parameter_out_of_range",
                  "{parameter} must be a {kind} from {least} to {most}", key,
                  parameter.whole ? "whole number" : "number",
                  AllDigitsPhrase("least", parameter.least),
                  AllDigitsPhrase("most", parameter.most)));
    }
    contender.values[known.size() - 1] = *number;
    return absl::OkStatus();
  }
  return NoSuchParameter(key, known);
}

// `part` is "key" or "key=number".
absl::Status AddParameter(const std::string& part, Contender& contender) {
  const size_t equals = part.find('=');
  const std::string key =
      absl::StrReplaceAll(part.substr(0, equals), {{"_", "-"}});
  std::optional<double> number;
  if (equals != std::string::npos &&
      !(absl::SimpleAtod(part.substr(equals + 1), &number.emplace()) &&
        std::isfinite(*number)))
    return Invalid(Message("parameter_not_a_number", "{value} is not a number",
                           Name{part.substr(equals + 1)}));
  absl::StrAppend(&contender.name, ":", key,
                  number ? "=" + AllDigits(*number) : "");
  if (contender.baseline != nullptr)
    return SetParameter(key, number, contender);
  RETURN_IF_ERROR(SetSetting(key, number, contender));
  return ValidateValues(contender.settings);
}

}  // namespace

absl::StatusOr<Contender> Contender::Parse(std::string_view text,
                                           const Settings& common) {
  const std::vector<std::string> parts = absl::StrSplit(std::string(text), ':');
  Contender contender{.name = parts[0], .baseline = FindBaseline(parts[0])};
  if (contender.baseline != nullptr) {
    contender.number =
        kFirstBaselineNumber +
        static_cast<int>(contender.baseline - Baselines().data());
    for (const auto& parameter : contender.baseline->parameters)
      contender.values.push_back(parameter.by_default);
  } else if (const auto found = FindAlgorithm(parts[0]); found.ok()) {
    contender.algorithm = *found;
    contender.number = contender.algorithm->number;
  } else {
    return Invalid(
        Message("unknown_algorithm", "unknown algorithm {algorithm}",
                Name{parts[0]})
            .WithRemedy(parts[0].find('=') == std::string::npos
                            ? Phrase("choose from {choices}", ContenderNames())
                            : Phrase("each parameter follows a colon, as in "
                                     "ca-ucb:c=4:delay=0.2")));
  }
  contender.settings = SettingsOf(contender, common);
  for (const std::string& part : std::span(parts).subspan(1)) {
    if (const absl::Status status = AddParameter(part, contender); !status.ok())
      return Invalid(
          MessageOf(status).WithPrefix(Phrase("{algorithm}: ", Name{text})));
  }
  return contender;
}

std::vector<std::string> DefaultContenders(bool two_sided) {
  std::vector<std::string> names = {Settings().algorithm};
  for (const BaselineInfo& baseline : Baselines()) {
    if (!two_sided || !baseline.decentralized) names.push_back(baseline.name);
  }
  return names;
}

std::string ContenderNames() {
  std::string names = AlgorithmNames();
  for (const BaselineInfo& baseline : Baselines())
    absl::StrAppend(&names, ", ", baseline.name);
  return names;
}

}  // namespace stablemate
