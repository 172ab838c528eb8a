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

// One entry of the table.
struct SettingInfo {
  using Field = std::variant<bool*, int64_t*, double*, std::optional<double>*>;

  std::string name;  // In the API and in JSON.
  Field (*field)(Settings&);
  // The command line's flag, the name of its value, and its help text. `flag`
  // is empty if the command line sets this setting in another way.
  std::string flag;
  std::string value_name;
  std::string help;
  // `allows` tells whether a value is valid, and `rule` is the error's text if
  // it is not.
  bool (*allows)(double) = nullptr;
  std::string rule;
  // If this is not empty, only algorithms that list the setting in
  // Algorithm::takes accept it. For any other, the error is the algorithm's
  // name followed by this text.
  std::string refusal;
  // Whether a sweep takes the flag. With kIfGiven its file has a column only
  // when the setting is given, so that older files can still be resumed.
  enum class InSweeps {
    kNever,
    kAlways,
    kIfGiven
  } in_sweeps = InSweeps::kNever;

  // This setting's value as a number, with 1 for true. Empty if it is unset.
  std::optional<double> ValueIn(Settings settings) const;
  // This setting's value as its flag would take it. Empty if it is unset.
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
// Like ValidateValues(), but also refuses a setting that the algorithm does not
// accept, and the lack of one that it requires.
absl::Status ValidateSettings(const Settings& settings);

}  // namespace stablemate

#endif  // ENGINE_ALGORITHM_SETTING_TABLE_H_
