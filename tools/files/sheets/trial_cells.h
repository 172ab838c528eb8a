// The cells that feedback sheets and history files have in common.

#ifndef TOOLS_FILES_SHEETS_TRIAL_CELLS_H_
#define TOOLS_FILES_SHEETS_TRIAL_CELLS_H_

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "tools/files/tables/table_reader.h"

namespace stablemate {

// Finds a player or an arm by its name, even after a spreadsheet has changed
// how the name is written.
class NameLookup {
 public:
  // `kind` is "player" or "arm".
  NameLookup(const char* kind, std::vector<std::string> names);

  // 417 finds "00417", if no other name is that number.
  std::optional<int32_t> Find(std::string_view name) const;
  // Finds the name in a cell of the table's current row. The error suggests a
  // similar name.
  absl::StatusOr<int32_t> Find(const TableReader& table, int column) const;
  // ` (did you mean "x"?)` for the closest name, or empty if none is close.
  std::string NearMiss(std::string_view name) const;

  // The other names that a spreadsheet would have turned into this one, as it
  // turns 2.10 into 2.1.
  std::vector<int32_t> NamesShortenedTo(int32_t index) const;
  // Whether a spreadsheet could have turned the name at `index` into `cell`.
  // False if `cell` is more likely to be another name that someone typed.
  bool CouldHaveBecome(int32_t index, std::string_view cell) const;

  const char* kind() const { return kind_; }
  int size() const { return static_cast<int>(names_.size()); }
  const std::string& name(int32_t index) const { return names_[index]; }

 private:
  std::span<const int32_t> WithValueOf(std::string_view name) const;

  const char* kind_;
  std::vector<std::string> names_;
  absl::flat_hash_map<std::string, int32_t> index_;
  absl::flat_hash_map<double, std::vector<int32_t>> by_value_;
};

// Whether a cell says that the trial gave no reward, as "missing" does.
bool SaysMissing(std::string_view cell);

}  // namespace stablemate

#endif  // TOOLS_FILES_SHEETS_TRIAL_CELLS_H_
