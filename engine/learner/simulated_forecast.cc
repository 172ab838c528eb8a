#include "engine/learner/simulated_forecast.h"

#include <algorithm>
#include <cmath>
#include <memory>
#include <utility>

#include "absl/strings/str_format.h"
#include "engine/algorithm/algorithm.h"
#include "engine/base/status_macros.h"
#include "engine/market/stable_matching.h"
#include "engine/model/envy.h"
#include "engine/model/simulated_market.h"
#include "engine/stats/student_radius.h"

namespace stablemate {
namespace {

// One more market falls between the least and the most of this many in 9 of 10
// cases.
constexpr int kMarketsForRange = 19;
constexpr double kMostMeansToForecast = 2000;
constexpr double kMostMeansToPlan = 10'000;

class Forecaster {
 public:
  explicit Forecaster(const Learner& learner,
                      std::function<bool()> is_wanted = nullptr)
      : learner_(learner),
        is_wanted_(std::move(is_wanted)),
        beliefs_(learner.view(), Beliefs::kForForecast, 100) {}

  const Beliefs& beliefs() const { return beliefs_; }
  SimulatedMarket NextMarket() { return {beliefs_, ++markets_}; }

  // A copy with `more` matchings to spend, which plans its next batch afresh.
  std::unique_ptr<Learner> Copy(Settings settings, int64_t more) const {
    settings.max_matchings =
        std::min(learner_.progress().matchings + more, kMostMatchings);
    settings.max_batch_matchings = 0;
    return learner_.Fork(settings);
  }

  bool is_wanted() const { return !is_wanted_ || is_wanted_(); }

  void Run(Learner& copy, SimulatedMarket& market) const {
    while (copy.Ask() != nullptr && is_wanted())
      copy.TellTallies(market.Answer(*copy.Ask())).IgnoreError();
  }

  // What `certified` needs in a new market, or more than `most` if it needs
  // more.
  int64_t Cost(double tolerance, int64_t most) {
    if (!is_wanted()) return most + 1;
    Settings settings = learner_.settings();
    settings.algorithm = "certified";
    settings.tolerance = tolerance;
    // Small batches would take long to simulate, and save only about a tenth.
    settings.batch_growth = std::max(settings.batch_growth.value_or(0), 0.1);
    const std::unique_ptr<Learner> copy = Copy(settings, most);
    SimulatedMarket market = NextMarket();
    Run(*copy, market);
    return copy->progress().certified()
               ? copy->progress().matchings - learner_.progress().matchings
               : most + 1;
  }

  CostRange Range(double tolerance) {
    std::vector<int64_t> costs(kMarketsForRange);
    for (int64_t& cost : costs) cost = Cost(tolerance, kLongestSimulation);
    const auto within = [](int64_t cost) {
      return cost <= kLongestSimulation ? std::optional(cost) : std::nullopt;
    };
    const auto [low, high] = std::ranges::minmax(costs);
    const double growth = learner_.settings().batch_growth.value_or(0);
    return {tolerance,
            within(growth < 0.1 && low <= kLongestSimulation ? low - low / 10
                                                             : low),
            within(high)};
  }

 private:
  const Learner& learner_;
  std::function<bool()> is_wanted_;
  Beliefs beliefs_;
  uint64_t markets_ = 0;
};

// Without a stated scale, only rewards that differ give one.
bool HasScale(const Learner& learner) {
  Tally all;
  for (const Tally& tally : learner.state().tallies.players)
    all.Add(tally, /*bounded=*/false);
  return !learner.settings().scale.noise_sd_auto || !AreAllEqual(all);
}

bool CanSimulate(const Learner& learner) {
  return AlgorithmOf(learner.settings()).takes_events &&
         !learner.progress().noise_conflict && HasScale(learner);
}

int MarketsForPurchases(const Learner& learner) {
  return static_cast<int>(
      std::clamp(6000 / learner.view().num_means(), 4.0, 100.0));
}

// The root mean square of what `value` gives for the players' pairs.
double Typical(const Learner& learner, auto value) {
  double sum = 0;
  for (PairId pair = 0; pair < learner.market().num_pairs(); ++pair)
    sum += value(pair);
  return std::sqrt(sum / learner.market().num_pairs()) *
         learner.settings().scale.unit();
}

// To one digit.
double Rounded(double positive) {
  const int exponent = static_cast<int>(std::floor(std::log10(positive)));
  const double power = std::pow(10.0, std::abs(exponent));
  return exponent < 0 ? std::round(positive * power) / power
                      : std::round(positive / power) * power;
}

std::vector<Plan::Purchase> Purchases(const Learner& learner,
                                      Forecaster& forecaster) {
  std::vector<Plan::Purchase> purchases = {{5}, {10}, {20}, {40}, {80}, {160}};
  if (const int64_t budget = learner.settings().max_matchings;
      budget <= 1000 &&
      std::ranges::count(purchases, budget, &Plan::Purchase::matchings) == 0)
    purchases.push_back({budget});
  std::ranges::sort(purchases, {}, &Plan::Purchase::matchings);
  Settings settings = learner.settings();
  settings.algorithm = "budgeted";
  settings.stay_close.reset();
  const Market& market = learner.market();
  const int markets = MarketsForPurchases(learner);
  for (int left = markets; left > 0; --left) {
    SimulatedMarket simulated = forecaster.NextMarket();
    const Preferences truth(market, simulated.means().players,
                            simulated.means().arms);
    const Matching answer = DeferredAcceptance(truth, Side::kPlayers);
    const std::unique_ptr<Learner> copy =
        forecaster.Copy(settings, purchases.front().matchings);
    for (Plan::Purchase& purchase : purchases) {
      copy->RaiseBudget(purchase.matchings).IgnoreError();
      forecaster.Run(*copy, simulated);
      if (!forecaster.is_wanted()) return {};
      const Matching guess = copy->BestMatching();
      for (PlayerId player = 0; player < market.num_players(); ++player)
        purchase.share_right += guess[player] == answer[player]
                                    ? 1.0 / market.num_players() / markets
                                    : 0;
      purchase.envy += MeanEnvy(truth, guess) * settings.scale.unit() / markets;
    }
  }
  return purchases;
}

}  // namespace

std::optional<CostRange> ForecastCost(const Learner& learner) {
  if (!CanSimulate(learner) || learner.progress().certified() ||
      learner.view().num_means() > kMostMeansToForecast)
    return std::nullopt;
  return Forecaster(learner).Range(learner.settings().tolerance);
}

std::string BudgetWarning(const Learner& learner) {
  const int64_t left = learner.view().budget_left();
  if (learner.Ask() == nullptr ||
      !AlgorithmOf(learner.settings()).takes_events ||
      AlgorithmOf(learner.settings()).spends_budget ||
      left > kLongestSimulation)
    return "";
  if (CanSimulate(learner) &&
      learner.view().num_means() <= kMostMeansToForecast) {
    Forecaster forecaster(learner);
    for (int market = 0; market < kMarketsForRange; ++market) {
      if (forecaster.Cost(learner.settings().tolerance, left) <= left)
        return "";
    }
  } else if (learner.progress().estimated_matchings_left.value_or(0) <=
             4 * left) {
    return "";  // That forecast is rough, so it must be far above the budget.
  }
  return absl::StrCat(
      "a budget of ", learner.settings().max_matchings,
      " is unlikely to certify this market. The algorithm budgeted gets a "
      "better answer "
      "from few matchings, and stablemate plan shows what a budget would buy");
}

absl::StatusOr<Plan> MakePlan(const Learner& learner,
                              const std::function<bool()>& is_wanted) {
  RETURN_IF_ERROR(learner.CheckTakesEvents("plan"));
  if (learner.progress().noise_conflict)
    return Invalid(Message("history_contradicts_noise_sd",
                           "the history contradicts the noise sd"));
  if (!CanSimulate(learner))
    return Invalid(
        Message("plan_needs_scale",
                "a plan needs the scale of the rewards: give a range, a noise "
                "sd as a number, or history whose rewards differ"));
  if (learner.view().num_means() > kMostMeansToPlan) {
    return ResourceExhausted(
        Message("plan_too_large", "a plan simulates at most {limit} means",
                kMostMeansToPlan)
            .WithRemedy("plan a typical part of the market"));
  }
  Forecaster forecaster(learner, is_wanted);
  const Beliefs& beliefs = forecaster.beliefs();
  const RewardScale& scale = learner.settings().scale;
  const double doubt = Typical(learner, [&](PairId pair) {
    return beliefs.Of(Side::kPlayers, pair).variance;
  });
  const double noise = Typical(learner, [&](PairId pair) {
    return beliefs.Of(Side::kPlayers, pair).noise;
  });
  const bool has_history = learner.progress().history_rewards > 0;
  Plan plan{Purchases(learner, forecaster)};
  plan.assumptions = absl::StrCat(
      "The averages are of ", MarketsForPurchases(learner),
      " markets, so small differences are chance. ",
      has_history ? "The markets are drawn to fit the history. "
                  : "Without history, the spread of the means and the noise "
                    "are guesses. ",
      absl::StrFormat(
          "Each true mean is taken to be about %.2g from %s, and ", doubt,
          has_history || learner.market().has_prior() ? "what is expected of it"
                                                      : "the middle"),
      scale.bounded() && beliefs.WidthOfRewards(Side::kPlayers) == 1
          ? "each reward to be at one end of the range"
          : absl::StrFormat("a reward about %.2g from its mean", noise),
      learner.market().has_prior() && !has_history
          ? ". The prior is taken to be partly right."
          : ".");
  std::vector<double> tolerances = {0, learner.settings().tolerance};
  for (const double share : {1.0, 0.5, 0.2})
    tolerances.push_back(std::clamp(Rounded(share * noise), 1e-100, 1e100));
  std::ranges::sort(tolerances, std::greater());
  tolerances.erase(std::unique(tolerances.begin(), tolerances.end()),
                   tolerances.end());
  for (const double tolerance : tolerances)
    plan.costs.push_back(forecaster.Range(tolerance));
  if (!forecaster.is_wanted())
    return absl::CancelledError("the plan was abandoned");
  // A tighter tolerance never costs less, so where chance says otherwise, this
  // widens.
  const auto less = [](std::optional<int64_t> a, std::optional<int64_t> b) {
    return a && (!b || *a < *b);
  };
  for (size_t i = 1; i < plan.costs.size(); ++i) {
    plan.costs[i].high =
        std::max(plan.costs[i].high, plan.costs[i - 1].high, less);
    const size_t j = plan.costs.size() - i;
    plan.costs[j - 1].low =
        std::min(plan.costs[j - 1].low, plan.costs[j].low, less);
  }
  return plan;
}

}  // namespace stablemate
