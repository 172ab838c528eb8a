#include "tools/files/layouts/json_limits.h"

#include "absl/strings/ascii.h"
#include "engine/base/status_macros.h"
#include "engine/market/market.h"

namespace stablemate {
namespace {

constexpr int64_t kMaxJsonBytes = 1 << 28;
constexpr int64_t kMaxValueBytes = 1 << 20;
constexpr int64_t kMaxDepth = 32;
// In the market, its arms, an arm and that arm's ranking.
constexpr int64_t kRankingDepth = 4;
constexpr int64_t kPlayersDepth = 2;
constexpr int64_t kMaxValues = 5'500'000;
// An arm, its fields and any trailing commas count as at most ten values.
static_assert(kMaxValues > kMaxPairs + kMaxPlayers + 10 * kMaxArms);

class JsonLimits {
 public:
  JsonLimits(const std::string& file, bool is_market_message)
      : file_(file), is_market_message_(is_market_message) {}

  // Takes the next part of the text.
  absl::Status Pass(std::string_view text);

 private:
  void Count(char c);

  const std::string& file_;
  bool is_market_message_;
  LineCounter lines_;
  char quote_ = 0;  // The one that opened the current string.
  bool escaped_ = false;
  int64_t bytes_ = 0;
  int64_t value_bytes_ = 0;
  int64_t values_ = 0;
  int64_t pairs_ = 0;
  int64_t players_ = 0;
  int64_t objects_ = 0;
  int64_t depth_ = 0;
};

absl::Status JsonLimits::Pass(std::string_view text) {
  for (const char c : text) {
    Count(c);
    const Place place{file_, lines_.line()};
    if (++bytes_ > kMaxJsonBytes)
      return place.OverLimit(kMaxJsonBytes, "bytes of JSON");
    if (value_bytes_ > kMaxValueBytes)
      return place.OverLimit(kMaxValueBytes, "bytes in one JSON value");
    if (depth_ > kMaxDepth)
      return place.OverLimit(kMaxDepth, "levels of brackets");
    if (values_ > kMaxValues) return place.OverLimit(kMaxValues, "JSON values");
    lines_.Pass(c);
    if (!is_market_message_) continue;
    if (pairs_ > kMaxPairs) return place.OverLimit(kMaxPairs, "pairs");
    if (players_ > kMaxPlayers) return place.OverLimit(kMaxPlayers, "players");
    // The market itself is the one object that is not an arm.
    if (objects_ > kMaxArms + 1) return place.OverLimit(kMaxArms, "arms");
  }
  return absl::OkStatus();
}

void JsonLimits::Count(char c) {
  if (quote_ != 0) {
    ++value_bytes_;
    if (c == quote_ && !escaped_) quote_ = 0;
    escaped_ = c == '\\' && !escaped_;
  } else if (c == '[' || c == '{' || c == ',') {
    value_bytes_ = 0;
    ++values_;
    depth_ += c == ',' ? 0 : 1;
    objects_ += c == '{' ? 1 : 0;
  } else if (c == ']' || c == '}') {
    --depth_;
  } else if (!absl::ascii_isspace(c)) {
    pairs_ += value_bytes_ == 0 && depth_ == kRankingDepth ? 1 : 0;
    ++value_bytes_;
    // Protobuf's parser accepts both single and double quotes.
    if (c == '"' || c == '\'') quote_ = c;
    players_ += quote_ != 0 && depth_ == kPlayersDepth ? 1 : 0;
  }
}

}  // namespace

absl::Status ReadWholeJson(TextFile& file, bool is_market_message) {
  JsonLimits limits(file.name(), is_market_message);
  size_t passed = 0;
  for (bool more = true; more;) {
    ASSIGN_OR_RETURN(more, file.ReadMore());
    RETURN_IF_ERROR(limits.Pass(file.text().substr(passed)));
    passed = file.text().size();
  }
  return absl::OkStatus();
}

}  // namespace stablemate
