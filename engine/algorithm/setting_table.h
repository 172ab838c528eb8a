// The table of a study's settings. The flags, the JSON, the conversion to and
// from the API, the columns of a sweep and validation all follow from it.
//
// A new setting needs a field in `Settings`, one of the same type in the API's
// message, and an entry here. The algorithm and the reward range are not single
// numbers, so they have code of their own.

#ifndef ENGINE_ALGORITHM_SETTING_TABLE_H_
#define ENGINE_ALGORITHM_SETTING_TABLE_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <variant>

#include "absl/status/status.h"
#include "engine/algorithm/settings.h"

namespace stablemate {

struct SettingInfo {
  using Field = std::variant<bool*, int64_t*, double*, std::optional<double>*>;

  std::string name;  // In the API and in JSON.
  Field (*field)(Settings&);
  // Empty if the command line sets it in another way.
  std::string flag;
  std::string value_name;
  std::string help;
  // The values that are allowed, and the message that refuses any other.
  bool (*allows)(double) = nullptr;
  std::string rule;
  // If set, only algorithms that list the setting in `takes` accept it. Any
  // other is refused with its own name followed by this text.
  std::string refusal;
  // Whether a sweep takes the flag. With kIfGiven its file has a column only
  // when the setting is given, so that older files can still be resumed.
  enum class InSweeps {
    kNever,
    kAlways,
    kIfGiven
  } in_sweeps = InSweeps::kNever;

  // As a number, with 1 for true.
  std::optional<double> ValueIn(Settings settings) const;
  // As its flag takes it; empty if it is unset.
  std::string TextIn(Settings settings) const;
  bool IsGivenIn(const Settings& settings) const {
    return ValueIn(settings) != ValueIn({});
  }
};

std::span<const SettingInfo> SettingTable();

// Such as "delta, max_matchings": the names of the settings that differ.
std::string Differences(const Settings& a, const Settings& b);

// InvalidArgument, naming the setting, for a value out of range.
absl::Status ValidateValues(const Settings& settings);
// The same, and for a setting that the algorithm needs or cannot honour.
absl::Status ValidateSettings(const Settings& settings);

}  // namespace stablemate

#endif  // ENGINE_ALGORITHM_SETTING_TABLE_H_
