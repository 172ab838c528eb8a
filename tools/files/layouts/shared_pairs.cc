#include "tools/files/layouts/shared_pairs.h"

#include <algorithm>
#include <map>
#include <span>

#include "absl/strings/str_join.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/files/tables/names.h"

namespace stablemate {
namespace {

constexpr size_t kExamples = 3;
constexpr size_t kNamesToSuggestFor = 20;

// One side's names in both files.
struct JoinedNames {
  std::vector<int> ids;  // In the market, by index in the source.
  std::vector<std::string> only_in_source;
  std::vector<std::string> only_in_market;
  std::vector<std::string> in_market;
};

absl::StatusOr<JoinedNames> Join(NameIndex& market,
                                 std::vector<std::string>& source,
                                 const Place& place) {
  JoinedNames joined{.in_market = market.names()};
  std::vector<bool> shared(market.size());
  for (const std::string& name : source) {
    if (const std::optional<int> id = market.Find(name)) {
      shared[*id] = true;
    } else {
      joined.only_in_source.push_back(name);
    }
  }
  for (int id = 0; id < market.size(); ++id) {
    if (!shared[id]) joined.only_in_market.push_back(market.names()[id]);
  }
  std::ranges::sort(joined.only_in_source, NaturalLess);
  for (const std::string& name : joined.only_in_source) {
    RETURN_IF_ERROR(market.Add(name, place).status());
  }
  for (std::string& name : source) {
    joined.ids.push_back(*market.Find(name));
    name = market.names()[joined.ids.back()];
  }
  return joined;
}

// A name is most likely a slip for one that its own file lacks. Failing that,
// it may be a slip in one row for a name that is right in the others, though
// not if it is merely the next in a numbered series.
void Suggest(const char* kind, const JoinedNames& names,
             const MarketDraft& draft, const SourceFile& source,
             std::vector<Message>& hints) {
  const auto stem = [](const std::string& name) {
    return name.substr(0, name.find_last_not_of("0123456789") + 1);
  };
  const size_t before = hints.size();
  const auto suggest =
      [&](std::span<const std::string> unknown, const std::string& file,
          const std::vector<std::string>& known, bool skip_series) {
        if (hints.size() > before) return;
        for (const std::string& name :
             unknown.first(std::min(unknown.size(), kNamesToSuggestFor))) {
          if (hints.size() == before + kExamples) return;
          const std::string series = stem(name);
          if (skip_series && series != name &&
              std::ranges::any_of(known, [&](const std::string& other) {
                return stem(other) == series;
              })) {
            continue;
          }
          const Phrase hint = DidYouMean(name, known);
          if (hint.empty()) continue;
          hints.push_back(Message("name_in_one_file",
                                  "Only {its_file} has {side} {name}", file,
                                  kind, Name(name))
                              .WithRemedy(hint));
        }
      };
  const bool players = std::string_view(kind) == "player";
  suggest(names.only_in_source, source.name, names.only_in_market, false);
  suggest(names.only_in_source, source.name, names.in_market, true);
  suggest(names.only_in_market, draft.file,
          players ? source.table.players : source.table.arms, true);
}

struct DroppedPairs {
  void Add(const MarketDraft& draft, PlayerId player, ArmId arm) {
    ++count;
    if (examples.size() < kExamples) {
      examples.push_back(absl::StrCat(Quote(draft.players.names()[player]),
                                      " with ",
                                      Quote(draft.arms.names()[arm])));
    }
  }
  Phrase Describe(const std::string& file) const {
    return Phrase("{count} that only {its_file} has ({examples})",
                  Counted(count, "pair"), file,
                  absl::StrJoin(examples, ", ") +
                      (count > std::ssize(examples) ? ", ..." : ""));
  }

  int64_t count = 0;
  std::vector<std::string> examples;
};

// Each arm's players in the source, ascending and each once.
std::vector<std::vector<PlayerId>> SourcePairs(const SourceTable& table,
                                               const JoinedNames& players,
                                               const JoinedNames& arms,
                                               int num_arms) {
  std::vector<std::vector<PlayerId>> pairs(num_arms);
  for (const SourceRow& row : table.rows) {
    pairs[arms.ids[row.arm]].push_back(players.ids[row.player]);
  }
  for (std::vector<PlayerId>& list : pairs) {
    std::ranges::sort(list);
    list.erase(std::unique(list.begin(), list.end()), list.end());
    list.shrink_to_fit();
  }
  return pairs;
}

bool LooksTransposed(const JoinedNames& players, const JoinedNames& arms) {
  return std::ranges::any_of(players.only_in_market, [&](const auto& name) {
    return std::ranges::binary_search(arms.only_in_source, name, NaturalLess);
  });
}

}  // namespace

void WarnOfSharedColumn(const PairFile& market, const PairFile& source,
                        std::vector<Message>& warnings) {
  const auto columns_of = [](const PairFile& file) {
    std::map<std::string_view, std::map<std::string_view, double>> columns;
    for (const SourceRow& row : file.rows)
      columns[file.arms.names()[row.arm]][file.players.names()[row.player]] =
          row.value;
    return columns;
  };
  auto theirs = columns_of(market);
  std::vector<std::string> same;
  for (const auto& [arm, values] : columns_of(source)) {
    if (values.size() > 2 && theirs[arm] == values) same.emplace_back(arm);
  }
  if (!same.empty() && 2 * std::ssize(same) < source.arms.size()) {
    warnings.push_back(
        Message(
            "column_in_both_files",
            "the column {column} is the same in {market_file} and {other_file}",
            Name(same[0]), market.name, source.name)
            .WithRemedy("if it is no arm, leave it out with {option}",
                        Option{"columns", "ignore=" + same[0]}));
  }
}

absl::Status KeepSharedPairs(MarketDraft& draft, SourceFile& source,
                             std::vector<Message>& warnings) {
  const bool has_market = draft.arms.size() > 0;
  const std::string both =
      absl::StrCat(draft.file, " and ", source.name, " together");
  const Place place{both};
  ASSIGN_OR_RETURN(const JoinedNames players,
                   Join(draft.players, source.table.players, place));
  ASSIGN_OR_RETURN(const JoinedNames arms,
                   Join(draft.arms, source.table.arms, place));
  draft.rankings.resize(draft.arms.size());
  draft.capacities.resize(draft.arms.size());
  std::vector<std::vector<PlayerId>> offered =
      SourcePairs(source.table, players, arms, draft.arms.size());
  if (!has_market) {
    draft.file = source.name;
    draft.rankings = std::move(offered);
    return absl::OkStatus();
  }

  DroppedPairs from_market;
  DroppedPairs from_source;
  std::vector<ArmId> offered_to(draft.players.size(), -1);
  std::vector<ArmId> listed_by(draft.players.size(), -1);
  for (ArmId arm = 0; arm < draft.arms.size(); ++arm) {
    for (const PlayerId player : offered[arm]) offered_to[player] = arm;
    for (const PlayerId player : draft.rankings[arm]) {
      listed_by[player] = arm;
      if (offered_to[player] != arm) from_market.Add(draft, player, arm);
    }
    for (const PlayerId player : offered[arm]) {
      if (listed_by[player] != arm) from_source.Add(draft, player, arm);
    }
    std::erase_if(draft.rankings[arm],
                  [&](PlayerId player) { return offered_to[player] != arm; });
  }
  if (from_market.count + from_source.count == 0) return absl::OkStatus();

  Phrase dropped;
  if (from_market.count > 0) dropped += from_market.Describe(draft.file);
  if (from_market.count > 0 && from_source.count > 0)
    dropped += Phrase(" and ");
  if (from_source.count > 0) dropped += from_source.Describe(source.name);
  std::vector<Message> hints;
  Suggest("player", players, draft, source, hints);
  Suggest("arm", arms, draft, source, hints);
  if (LooksTransposed(players, arms))
    hints.push_back(
        Message("sides_may_be_swapped",
                "Are players and arms swapped in one of the files?"));
  if (draft.num_pairs() == 0) {
    Message refusal("no_shared_pair",
                    "no pair is also in {market_file}; there are {pairs}.",
                    draft.file, dropped);
    for (const Message& hint : hints) {
      refusal.text += Phrase(" {hint}", hint.text);
      for (const Phrase& remedy : hint.remedies)
        refusal.text += Phrase("; {remedy}", remedy);
    }
    return Place{source.name}.Error(refusal);
  }
  warnings.push_back(Message("pairs_dropped", "dropped {pairs}.", dropped));
  // Incomplete lists always drop pairs. A likely typing mistake is a warning of
  // its own, so that it is noticed.
  warnings.insert(warnings.end(), hints.begin(), hints.end());
  return absl::OkStatus();
}

}  // namespace stablemate
