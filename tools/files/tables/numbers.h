// Numbers as people and spreadsheets write them.

#ifndef TOOLS_FILES_TABLES_NUMBERS_H_
#define TOOLS_FILES_TABLES_NUMBERS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "engine/algorithm/settings.h"

namespace stablemate {

struct WrittenNumber {
  double value = 0;  // Finite.
  char mark = 0;     // The decimal point or comma, if there is one.
  // As in 1,234 and 1.234, where the mark could also group thousands.
  bool may_be_grouped = false;
  bool per_cent = false;
};

// Takes a sign, a decimal point or comma, an exponent and a per cent sign.
std::optional<WrittenNumber> ParseNumber(std::string_view cell);

// Whether `cell` has digits and otherwise only signs, marks and spaces: it was
// meant as a number, even if ParseNumber refuses it.
bool LooksNumeric(std::string_view cell);

// Whether `cell` starts as a date does, such as 2026-01-31 or 31.01.2026.
bool LooksLikeDate(std::string_view cell);

// Decides what 85% means: 85 on a scale that ends at 100, and otherwise 0.85.
class PerCents {
 public:
  PerCents() = default;
  explicit PerCents(const RewardScale& scale)
      : high_(scale.bounded() ? scale.high : 0) {}

  double Value(const WrittenNumber& number, std::string_view cell,
               int64_t line);
  // Returns an error, at the first percentage, if the scale or the file's other
  // numbers are too large for a percentage to mean a fraction.
  absl::Status Check(const std::string& file) const;

 private:
  double high_ = 0;
  double largest_plain_ = 0;
  double largest_fraction_ = 0;
  int64_t first_line_ = 0;
  std::string first_cell_;
};

// Settles what 1,234 or 1.234 means from the other numbers of the same file.
class DecimalMarks {
 public:
  // `usual` is the decimal mark to assume if no number shows one.
  explicit DecimalMarks(char usual) : usual_(usual) {}

  void Note(const WrittenNumber& number, std::string_view cell, int64_t line);
  // An error at the first number whose mark is not surely a decimal mark.
  absl::Status Check(const std::string& file) const;

 private:
  struct Uses {
    bool as_decimal = false;
    int64_t doubtful_line = 0;
    std::string doubtful_cell;
  };

  char usual_;
  Uses point_;
  Uses comma_;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_NUMBERS_H_
