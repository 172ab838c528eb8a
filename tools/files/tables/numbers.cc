#include "tools/files/tables/numbers.h"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "absl/strings/ascii.h"
#include "tools/files/tables/cell_text.h"
#include "tools/files/tables/place.h"

namespace stablemate {
namespace {

constexpr std::string_view kMinusSign = "\u2212";

bool HasOnlyDigits(std::string_view text) {
  return std::ranges::all_of(text, absl::ascii_isdigit);
}

bool Consume(std::string_view& text, std::string_view prefix) {
  if (!text.starts_with(prefix)) return false;
  text.remove_prefix(prefix.size());
  return true;
}

}  // namespace

std::optional<WrittenNumber> ParseNumber(std::string_view cell) {
  std::string_view text = Unguard(TrimBlanks(cell));
  const bool negative = Consume(text, "-") || Consume(text, kMinusSign);
  if (!negative) Consume(text, "+");
  const bool per_cent = text.ends_with('%');
  if (per_cent) text = TrimBlanks(text.substr(0, text.size() - 1));
  if (text.empty() || text.front() == '-') return std::nullopt;

  WrittenNumber number{.per_cent = per_cent};
  const size_t mark = std::min(text.find('.'), text.find(','));
  if (mark != text.npos) {
    number.mark = text[mark];
    number.may_be_grouped = mark >= 1 && mark <= 3 && text.front() != '0' &&
                            text.size() == mark + 4 &&
                            HasOnlyDigits(text.substr(mark + 1));
  }
  std::string respelled;
  if (number.mark == ',' || per_cent) {
    respelled = text;
    if (number.mark == ',') respelled[mark] = '.';
    // Dividing by 100 would round a second time.
    if (per_cent) respelled += "e-2";
    text = respelled;
  }
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(text.data(), last, number.value);
  if (error != std::errc() || end != last || !std::isfinite(number.value)) {
    return std::nullopt;
  }
  if (negative) number.value = -number.value;
  return number;
}

bool LooksNumeric(std::string_view cell) {
  return ParseNumber(cell) ||
         (std::ranges::any_of(cell, absl::ascii_isdigit) &&
          cell.find_first_not_of("0123456789+-.,' \u00A0\u202F") == cell.npos);
}

bool LooksLikeDate(std::string_view cell) {
  return cell.size() >= 8 && absl::ascii_isdigit(cell.front()) &&
         (std::ranges::count(cell, '-') == 2 ||
          (cell[2] == '.' && cell[5] == '.'));
}

double PerCents::Value(const WrittenNumber& number, std::string_view cell,
                       int64_t line) {
  if (number.per_cent && high_ == 100)
    return ParseNumber(cell.substr(0, cell.rfind('%')))->value;
  double& largest = number.per_cent ? largest_fraction_ : largest_plain_;
  largest = std::max(largest, std::abs(number.value));
  if (number.per_cent && first_line_ == 0) {
    first_line_ = line;
    first_cell_ = cell;
  }
  return number.value;
}

absl::Status PerCents::Check(const std::string& file) const {
  constexpr double kTimes = 5;
  if (first_line_ == 0 || std::max(high_, largest_plain_) <
                              kTimes * std::max(largest_fraction_, 1.0))
    return absl::OkStatus();
  return Place{file, first_line_}.Error(
      Message("percent_off_scale",
              "{cell} would be {number}, on a scale that goes up to {high}",
              Name(first_cell_), ParseNumber(first_cell_)->value,
              std::max(high_, largest_plain_))
          .WithRemedy("write it without the per cent sign"));
}

void DecimalMarks::Note(const WrittenNumber& number, std::string_view cell,
                        int64_t line) {
  if (number.mark == 0) return;
  Uses& uses = number.mark == '.' ? point_ : comma_;
  if (!number.may_be_grouped) {
    uses.as_decimal = true;
  } else if (uses.doubtful_line == 0) {
    uses.doubtful_line = line;
    uses.doubtful_cell = cell;
  }
}

absl::Status DecimalMarks::Check(const std::string& file) const {
  for (const char mark : {',', '.'}) {
    const Uses& uses = mark == '.' ? point_ : comma_;
    const Uses& other = mark == '.' ? comma_ : point_;
    const bool decimal =
        !other.as_decimal && (uses.as_decimal || mark == usual_);
    if (uses.doubtful_line == 0 || decimal) continue;
    std::string whole = uses.doubtful_cell;
    std::erase(whole, mark);
    std::string fraction = uses.doubtful_cell;
    fraction.insert(fraction.find(mark) + 4, "0");
    return Place{file, uses.doubtful_line}.Error(
        Message("ambiguous_number",
                "{cell} is ambiguous: its {mark} may group thousands or start "
                "decimals",
                Name(uses.doubtful_cell), mark == '.' ? "point" : "comma")
            .WithRemedy("write {whole} or {fraction}", Name(whole),
                        Name(fraction)));
  }
  return absl::OkStatus();
}

}  // namespace stablemate
