#include "tools/report/matching_table.h"

#include "tools/report/wording.h"

namespace stablemate {

void WriteMatching(const v1::ReadResultResponse& result,
                   const std::string& value_heading, TableWriter& table) {
  const bool certified =
      result.study().progress().status() == v1::STUDY_STATUS_CERTIFIED;
  const auto number = [&](bool known, double value) {
    known ? table.Number(value) : table.Empty();
  };
  table.Text("player").Text("arm").Text(value_heading);
  if (result.has_study())
    table.Text("low")
        .Text("high")
        .Text("rewards")
        .Text("estimated_confidence")
        .Text("status");
  table.Text("unmatched").EndRow();
  for (const v1::Match& match : result.matches()) {
    const v1::Estimate& estimate = match.estimate();
    table.Text(match.player());
    match.has_arm() ? table.Text(match.arm()) : table.Empty();
    number(estimate.has_mean(), estimate.mean());
    if (result.has_study()) {
      number(estimate.has_low(), estimate.low());
      number(estimate.has_high(), estimate.high());
      table.Integer(estimate.samples());
      number(match.has_confidence(), match.confidence());
      table.Text(certified ? "certified" : "not certified");
    }
    (match.has_arm() ? table.Empty()
                     : table.Text(UnmatchedWord(match.unmatched_reason())))
        .EndRow();
  }
}

}  // namespace stablemate
