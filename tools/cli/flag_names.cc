#include "tools/cli/flag_names.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "engine/algorithm/setting_table.h"

namespace stablemate {

std::string AsFlag(const Option& option) {
  const bool is_command = option.name.find(' ') != std::string::npos;
  if (is_command) return option.name;
  std::string flag = "--" + absl::StrReplaceAll(option.name, {{"_", "-"}});
  for (const SettingInfo& setting : SettingTable()) {
    if (setting.name == option.name && !setting.flag.empty())
      flag = setting.flag;
  }
  if (option.value.empty()) return flag;
  // With a space, a value such as -1 would be taken for another flag.
  const bool starts_with_dash =
      option.file.empty() && option.value.starts_with('-');
  return absl::StrCat(flag, starts_with_dash ? "=" : " ", option.file,
                      option.file.empty() ? "" : ":", option.value);
}

Option OptionOfFlag(const std::string& flag) {
  const auto setting =
      std::ranges::find(SettingTable(), flag, &SettingInfo::flag);
  if (setting != SettingTable().end()) return {setting->name};
  return {absl::StrReplaceAll(absl::StripPrefix(flag, "--"), {{"-", "_"}})};
}

}  // namespace stablemate
