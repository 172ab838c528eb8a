#include "tools/harness/conformance/cases.h"

#include "tools/harness/conformance/reward_rule.h"

namespace stablemate::conformance {

std::vector<Case> AllCases() {
  // No pair has equal indices, which would hide a swap of the two sides.
  const Question forward = {.pairs = {{0, 1}, {1, 2}, {2, 0}}};
  const Question backward = {.pairs = {{2, 1}, {0, 2}, {1, 0}}};
  const BatchPlan plain = {.matchings = {forward, backward}};
  // One pair alone has the same layout however the repeats are ordered.
  const auto alone = [](int32_t repeats) {
    return Question{.pairs = {{0, 1}}, .repeats = repeats};
  };
  const auto twisted = [&](Twist twist) {
    return BatchPlan{.matchings = {forward, backward, alone(3)},
                     .twist = twist};
  };
  // A plain batch after a twist gives late reports the time to arrive.
  return {
      {.name = "plain",
       .summary = "two batches of two matchings",
       .batches = {plain, plain}},
      {.name = "repeats",
       .summary = "repeated matchings, with rewards in order",
       .batches = {{.matchings = {{forward.pairs, 2}, {backward.pairs, 3}}},
                   {.matchings = {{forward.pairs, 50}}}}},
      {.name = "description-parts",
       .summary = "a description in three parts",
       .batches = {plain},
       .players = {"p3", "p1", "p2"},
       .arms = {"a2", "a3", "a1"},
       .description_in_parts = true},
      {.name = "batch-parts",
       .summary = "a batch in four parts",
       .batches = {{.matchings = {forward, alone(2), alone(3), backward},
                    .in_parts = true}}},
      {.name = "combined",
       .summary = "several fields in one response",
       .batches = {plain, plain},
       .combines_fields = true},
      {.name = "resend",
       .summary = "a batch sent again, cut differently",
       .batches = {twisted(Twist::kResend), plain}},
      {.name = "reconnect",
       .summary = "a connection dropped before the receipt",
       .batches = {twisted(Twist::kDropConnection), plain}},
      {.name = "missing",
       .summary = "trials that give no reward",
       .batches = {plain, {.matchings = {{{{1, 0}}, 3}, forward}}},
       .players = {"p1", kAbsentPlayer, "p3"}},
      {.name = "two-sided",
       .summary = "rewards for the arms too",
       .batches = {plain, plain},
       .two_sided = true},
      {.name = "refusal",
       .summary = "ALREADY_EXISTS for an open and a closed batch",
       .batches = {twisted(Twist::kRivalTookOne), twisted(Twist::kRivalTookAll),
                   plain}},
      {.name = "finish",
       .summary = "stopping when the study does",
       .batches = {plain},
       .judges_ending = true},
  };
}

}  // namespace stablemate::conformance
