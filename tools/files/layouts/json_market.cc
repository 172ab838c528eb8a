#include "tools/files/layouts/json_market.h"

#include <google/protobuf/util/json_util.h>

#include <string>
#include <utility>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "engine/market/market.h"
#include "service/api/convert.h"
#include "tools/files/layouts/description.h"
#include "tools/files/layouts/json_limits.h"
#include "tools/files/tables/cell_text.h"
#include "tools/files/tables/names.h"

namespace stablemate {
namespace {

// The line of the first `snippet`, plus `skip` bytes; or the whole file.
Place PlaceOf(const TextFile& file, std::string_view snippet, size_t skip = 0) {
  const size_t at = file.text().find(snippet);
  if (at == std::string_view::npos) return {file.name()};
  LineCounter lines;
  lines.Pass(file.text().substr(0, at + skip));
  return {file.name(), lines.line()};
}

// Protobuf gives no line. A syntax error is "cause\ncontext\n    ^"; an unknown
// field is "path field: cause"; a bad value is "path: invalid value V for T".
absl::Status ParseError(const TextFile& file, std::string_view message) {
  const auto refuse = [](const Place& place, std::string_view cause) {
    return place.Error("bad_json_market", "not a market in JSON: {cause}",
                       Printable(cause));
  };
  const size_t first = message.find('\n');
  const size_t last = message.rfind('\n');
  if (first < last && message.ends_with('^')) {
    return refuse(PlaceOf(file, message.substr(first + 1, last - first - 1),
                          message.size() - last - 2),
                  message.substr(0, first));
  }
  if (const size_t end = message.rfind(": Cannot find field");
      end != message.npos) {
    const size_t start = message.find_last_of(" )", end) + 1;
    const std::string field = Quote(message.substr(start, end - start));
    return refuse(PlaceOf(file, field), "unknown field " + field);
  }
  return refuse({file.name()}, message.substr(0, 2 * kMaxNameBytes));
}

absl::StatusOr<v1::Market> Parse(TextFile& file) {
  RETURN_IF_ERROR(ReadWholeJson(file, /*is_market_message=*/true));
  v1::Market message;
  const auto status = google::protobuf::util::JsonStringToMessage(
      {file.text().data(), file.text().size()}, &message);
  if (!status.ok()) return ParseError(file, status.message().as_string());
  return message;
}

// Finding a line takes a pass over the file, so it is done only on failure.
absl::Status AddName(const TextFile& file, const std::string& name,
                     bool must_be_new, NameIndex& names) {
  const int known = names.size();
  const absl::StatusOr<int> index = names.Add(name, {file.name()});
  if (!index.ok()) return names.Add(name, PlaceOf(file, Quote(name))).status();
  if (must_be_new && *index < known) {
    return Place{file.name()}.Error("repeated_name", "{who} is listed twice",
                                    names.Describe(*index));
  }
  return absl::OkStatus();
}

// The API compares names byte for byte, and files by NameKey.
absl::Status IndexNames(const TextFile& file, v1::Market& message,
                        MarketDraft& draft) {
  for (std::string& name : *message.mutable_players()) {
    RETURN_IF_ERROR(AddName(file, name, true, draft.players));
    name = draft.players.names().back();
  }
  for (v1::Arm& arm : *message.mutable_arms()) {
    RETURN_IF_ERROR(AddName(file, arm.name(), true, draft.arms));
    for (std::string& name : *arm.mutable_ranking()) {
      if (!draft.players_in_order) {
        RETURN_IF_ERROR(AddName(file, name, false, draft.players));
      }
      const std::optional<PlayerId> player = draft.players.Find(name);
      if (!player) {
        return PlaceOf(file, Quote(name))
            .Error(
                Message("unknown_player",
                        "arm {arm} ranks {player}, who is not in \"players\"",
                        Name(arm.name()), Name(name))
                    .WithRemedy(DidYouMean(name, draft.players.names())));
      }
      name = draft.players.names()[*player];
    }
  }
  return absl::OkStatus();
}

}  // namespace

bool LooksLikeMarketMessage(std::string_view text) {
  text = TrimBlanks(text);
  if (!text.starts_with('{')) return false;
  text = TrimBlanks(text.substr(1));
  if (text.find_first_of("\"'") == 0) text.remove_prefix(1);
  const std::string_view key = text.substr(0, text.find_first_of("\"': "));
  return key == "arms" || key == "players" || key == "priorIsRanks" ||
         key == "prior_is_ranks";
}

absl::StatusOr<MarketDraft> ReadJsonMarket(TextFile& file, Remarks& remarks) {
  ASSIGN_OR_RETURN(v1::Market message, Parse(file));
  MarketDraft draft{.file = file.name(),
                    .players_in_order = !message.players().empty()};
  RETURN_IF_ERROR(IndexNames(file, message, draft));
  const Place place{file.name()};
  // Both number the players as IndexNames did: as listed, or as first ranked.
  absl::StatusOr<MarketSpec> spec = FromProto(message);
  RETURN_IF_ERROR(place.Locate(spec.status()));
  RETURN_IF_ERROR(place.Locate(Market::Create(*spec).status()));
  for (int arm = 0; arm < message.arms_size(); ++arm) {
    ArmSpec& read = spec->arms[arm];
    draft.rankings.push_back(std::move(read.ranking));
    draft.capacities.push_back(message.arms(arm).has_capacity()
                                   ? std::optional(read.capacity)
                                   : std::nullopt);
  }
  PairFile first{.players = draft.players,
                 .arms = draft.arms,
                 .capacities = draft.capacities,
                 .lower_is_better = true};
  for (ArmId arm = 0; arm < std::min(draft.arms.size(), kShownRows); ++arm) {
    for (double place = 0; const PlayerId player : draft.rankings[arm])
      first.rows.push_back({player, arm, ++place});
  }
  remarks.readings
      .emplace_back(FirstRows(first, Side::kArms, /*show_values=*/false))
      .summary = absl::StrCat(
      "read ", file.name(), " as JSON: the API's Market, best first; ",
      Counted(draft.players.size(), "player"), ", ",
      Counted(draft.arms.size(), "arm"), ", ",
      Counted(draft.num_pairs(), "pair"), ", ", SeatsPhrase(draft.capacities));
  return draft;
}

}  // namespace stablemate
