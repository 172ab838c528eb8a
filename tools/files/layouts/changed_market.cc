#include "tools/files/layouts/changed_market.h"

#include <algorithm>
#include <iterator>
#include <utility>

#include "service/api/convert.h"
#include "tools/files/tables/names.h"

namespace stablemate {
namespace {

// A newcomer whose name is close to a leaver's may be the same one.
void WarnOfNewSpellings(std::vector<std::string> now,
                        std::vector<std::string> before, Remarks& remarks) {
  constexpr size_t kMostChecked = 100;
  std::ranges::sort(now);
  std::ranges::sort(before);
  std::vector<std::string> joined;
  std::vector<std::string> left;
  std::ranges::set_difference(now, before, std::back_inserter(joined));
  std::ranges::set_difference(before, now, std::back_inserter(left));
  joined.resize(std::min(joined.size(), kMostChecked));
  for (const std::string& name : joined) {
    if (const Phrase advice = DidYouMean(name, left); !advice.empty())
      remarks.warnings.push_back(Message("newcomer_like_leaver",
                                         "{name} is taken for a newcomer",
                                         Name(name))
                                     .WithRemedy(advice));
  }
}

}  // namespace

absl::StatusOr<Market> ReadChangedMarket(const v1::Description& study,
                                         InputFiles files, Remarks& remarks) {
  ASSIGN_OR_RETURN(const Settings settings,
                   FromProto(study.study().settings()));
  files.two_sided = settings.two_sided;
  files.scale = settings.scale;
  files.known = NamesOf(study);
  ASSIGN_OR_RETURN(const Inputs inputs, LoadInputs(files, remarks));
  RETURN_IF_ERROR(files.reading.CheckAllUsed());
  const std::vector<std::string> old_players(study.players().begin(),
                                             study.players().end());
  const std::vector<std::string> old_arms(study.arms().begin(),
                                          study.arms().end());
  MarketSpec spec = inputs.market->Spec();
  std::vector<std::string> arms = inputs.market->arm_names();
  RespellNames(spec.players, old_players);
  RespellNames(arms, old_arms);
  WarnOfNewSpellings(spec.players, old_players, remarks);
  WarnOfNewSpellings(arms, old_arms, remarks);
  for (size_t arm = 0; arm < arms.size(); ++arm)
    spec.arms[arm].name = arms[arm];
  return Market::Create(std::move(spec));
}

NameSets NamesOf(const v1::Description& study) {
  using Names = std::vector<std::string>;
  return {Names(study.players().begin(), study.players().end()),
          Names(study.arms().begin(), study.arms().end()), /*whole=*/false};
}

}  // namespace stablemate
