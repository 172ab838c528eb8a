#include "tools/cli/tables/inputs.h"

#include <algorithm>
#include <functional>
#include <string_view>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_join.h"
#include "engine/quote.h"
#include "engine/status_macros.h"
#include "tools/cli/tables/capacities_file.h"
#include "tools/cli/tables/market_file.h"
#include "tools/cli/tables/names.h"
#include "tools/cli/tables/prior_file.h"
#include "tools/cli/tables/shared_pairs.h"
#include "tools/cli/tables/source_file.h"

namespace stablemate {
namespace {

bool HasSource(const InputFiles& files) {
  return !files.means.empty() || !files.replay.empty();
}

absl::Status CheckChoice(const InputFiles& files) {
  if (!files.means.empty() && !files.replay.empty())
    return Invalid("give --means or --replay, not both");
  const std::string_view paths[] = {files.market, files.capacities, files.means,
                                    files.replay, files.prior};
  if (std::ranges::count(paths, "-") > 1)
    return Invalid("only one file can be \"-\", standard input");
  return absl::OkStatus();
}

absl::StatusOr<SourceFile> ReadSource(const InputFiles& files,
                                      size_t expected_rows,
                                      std::vector<std::string>& warnings) {
  const bool replay = !files.replay.empty();
  return ReadSourceFile(replay ? files.replay : files.means,
                        {replay, files.two_sided, files.scale, expected_rows},
                        warnings);
}

absl::Status SortPlayers(MarketDraft& draft) {
  std::vector<std::string> names = draft.players.names();
  std::ranges::sort(names, NaturalLess);
  NameIndex sorted(Side::kPlayers);
  std::vector<PlayerId> new_id(names.size());
  for (const std::string& name : names) {
    ASSIGN_OR_RETURN(new_id[*draft.players.Find(name)],
                     sorted.Add(name, {draft.file}));
  }
  for (std::vector<PlayerId>& ranking : draft.rankings) {
    for (PlayerId& player : ranking) player = new_id[player];
  }
  draft.players = std::move(sorted);
  return absl::OkStatus();
}

// Needed only without a source. With one, a typo shows up as dropped pairs.
void WarnOfLookAlikes(const MarketDraft& draft,
                      std::vector<std::string>& warnings) {
  for (const NameIndex* names : {&draft.players, &draft.arms}) {
    if (const auto alike = FindLookAlikes(names->names())) {
      warnings.push_back(Place{draft.file}.Say(
          names->Describe(alike->first), " and ",
          names->Describe(alike->second),
          " look alike, but are read as different names"));
    }
  }
}

void WarnOfMissingCapacities(const MarketDraft& draft,
                             std::vector<std::string>& warnings) {
  int missing = 0;
  std::vector<std::string> examples;
  for (ArmId arm = 0; arm < draft.arms.size(); ++arm) {
    if (draft.capacities[arm] || draft.rankings[arm].empty()) continue;
    if (++missing <= 3) examples.push_back(Quote(draft.arms.names()[arm]));
  }
  if (missing == 0) return;
  warnings.push_back(absl::StrCat(
      "no capacity is given for ", Counted(missing, "arm"), " (",
      absl::StrJoin(examples, ", "), missing > 3 ? ", ..." : "", "); using 1"));
}

absl::StatusOr<Market> CreateMarket(MarketDraft draft) {
  MarketSpec spec{.players = draft.players.names()};
  for (ArmId arm = 0; arm < draft.arms.size(); ++arm) {
    spec.arms.push_back({draft.arms.names()[arm],
                         draft.capacities[arm].value_or(1),
                         std::move(draft.rankings[arm])});
  }
  absl::StatusOr<Market> market = Market::Create(std::move(spec));
  RETURN_IF_ERROR(Place{draft.file}.Locate(market.status()));
  return market;
}

// Calls `visit` on the source's allowed pairs, in file order.
void ForEachAllowedRow(
    const Inputs& inputs,
    const std::function<void(PairId, const SourceRow&)>& visit) {
  const Market& market = *inputs.market;
  const auto ids_of = [](const std::vector<std::string>& names,
                         const std::vector<std::string>& known) {
    absl::flat_hash_map<std::string_view, int> by_name;
    for (int id = 0; id < std::ssize(known); ++id) by_name[known[id]] = id;
    std::vector<int> ids;
    for (const std::string& name : names) ids.push_back(by_name.at(name));
    return ids;
  };
  const auto players = ids_of(inputs.source.players, market.player_names());
  const auto arms = ids_of(inputs.source.arms, market.arm_names());
  for (const SourceRow& row : inputs.source.rows) {
    const PairId pair = market.FindPair(players[row.player], arms[row.arm]);
    if (pair != kNoPair) visit(pair, row);
  }
}

void FillMeans(Inputs& inputs) {
  const bool has_arm_means = inputs.source.has_arm_values;
  inputs.means.resize(inputs.market->num_pairs());
  if (has_arm_means) inputs.arm_means.resize(inputs.means.size());
  ForEachAllowedRow(inputs, [&](PairId pair, const SourceRow& row) {
    inputs.means[pair] = row.value;
    if (has_arm_means) inputs.arm_means[pair] = row.arm_value;
  });
}

}  // namespace

absl::StatusOr<Inputs> LoadInputs(const InputFiles& files) {
  RETURN_IF_ERROR(CheckChoice(files));
  Inputs inputs;
  MarketDraft draft;
  if (!files.market.empty()) {
    ASSIGN_OR_RETURN(
        draft, ReadMarketFile(files.market, files.two_sided, inputs.warnings));
    if (!draft.players_in_order) RETURN_IF_ERROR(SortPlayers(draft));
  } else if (!files.two_sided || !HasSource(files)) {
    return Invalid(
        "--market is required, except with "
        "--two-sided and --means or --replay");
  }
  if (HasSource(files)) {
    ASSIGN_OR_RETURN(SourceFile source,
                     ReadSource(files, draft.num_pairs(), inputs.warnings));
    RETURN_IF_ERROR(KeepSharedPairs(draft, source, inputs.warnings));
    inputs.source = std::move(source.table);
  } else {
    WarnOfLookAlikes(draft, inputs.warnings);
  }
  if (!files.capacities.empty()) {
    RETURN_IF_ERROR(
        ReadCapacitiesFile(files.capacities, draft, inputs.warnings));
  }
  if (!files.capacities.empty() || draft.has_capacity_column) {
    WarnOfMissingCapacities(draft, inputs.warnings);
  }
  ASSIGN_OR_RETURN(Market market, CreateMarket(std::move(draft)));
  if (!files.prior.empty()) {
    ASSIGN_OR_RETURN(market, WithPrior(market, files.prior, files.two_sided,
                                       inputs.warnings));
  }
  inputs.market = std::make_shared<const Market>(std::move(market));
  if (!files.means.empty()) FillMeans(inputs);
  return inputs;
}

absl::StatusOr<Inputs> LoadSource(const InputFiles& files) {
  RETURN_IF_ERROR(CheckChoice(files));
  if (!HasSource(files)) return Invalid("--means or --replay is required");
  Inputs inputs;
  ASSIGN_OR_RETURN(SourceFile source, ReadSource(files, 0, inputs.warnings));
  inputs.source = std::move(source.table);
  return inputs;
}

std::vector<double> StrictPlayerScores(const Inputs& inputs,
                                       std::vector<std::string>& warnings) {
  if (inputs.means.empty()) return {};
  const Market& market = *inputs.market;
  std::vector<std::vector<PairId>> by_player(market.num_players());
  ForEachAllowedRow(inputs, [&](PairId pair, const SourceRow&) {
    by_player[market.player_of(pair)].push_back(pair);
  });
  const auto mean = [&](PairId pair) { return inputs.means[pair]; };
  std::vector<double> scores(market.num_pairs());
  int tied_players = 0;
  std::string first_tie;
  for (std::vector<PairId>& pairs : by_player) {
    std::ranges::stable_sort(pairs, std::greater(), mean);
    auto score = static_cast<double>(pairs.size());
    for (const PairId pair : pairs) scores[pair] = score--;
    const auto tie = std::ranges::adjacent_find(pairs, {}, mean);
    if (tie != pairs.end() && tied_players++ == 0) {
      first_tie = absl::StrCat(
          "player ", Quote(market.player_name(market.player_of(tie[0]))),
          " has equal means for ",
          Quote(market.arm_name(market.arm_of(tie[0]))), " and ",
          Quote(market.arm_name(market.arm_of(tie[1]))));
    }
  }
  if (tied_players > 0) {
    warnings.push_back(absl::StrCat(first_tie, "; ties, in ",
                                    Counted(tied_players, "player"),
                                    ", keep file order"));
  }
  return scores;
}

}  // namespace stablemate
