#include "tools/report/result_json.h"

#include <google/protobuf/util/time_util.h>

#include <map>
#include <nlohmann/json.hpp>
#include <optional>
#include <string_view>
#include <utility>

#include "engine/base/quote.h"
#include "proto/server_level.h"
#include "tools/report/wording.h"

namespace stablemate {
namespace {

using Json = nlohmann::ordered_json;

// JSON allows some characters that a terminal obeys. Their escapes are JSON's
// own, so a parser reads the same name.
std::string Dump(const Json& json) { return Printable(json.dump()); }

// Writes an object key by key. A Json object would hold it all, and search all
// its keys for each one added.
class ObjectWriter {
 public:
  explicit ObjectWriter(std::ostream& out) : out_(out) { out_ << '{'; }
  ObjectWriter(const ObjectWriter&) = delete;
  ~ObjectWriter() { out_ << '}'; }

  // The caller then writes the value.
  std::ostream& Key(const std::string& key) {
    return out_ << (std::exchange(empty_, false) ? "" : ",") << Dump(key)
                << ':';
  }

 private:
  std::ostream& out_;
  bool empty_ = true;
};

Json ToJson(const v1::Progress& progress) {
  const v1::StopReason reason = StopReasonOf(progress);
  Json json = {{"status", StatusWord(progress.status())},
               {"stop_reason", reason == v1::STOP_REASON_UNSPECIFIED
                                   ? Json()
                                   : Json(StopReasonWord(reason))},
               {"matchings", progress.matchings()},
               {"rounds", progress.rounds()},
               {"batches", progress.batches()},
               {"rewards", progress.rewards()},
               {"missing_rewards", progress.missing_rewards()},
               {"history_rewards", progress.history_rewards()},
               {"pending_rewards", progress.pending_rewards()}};
  if (progress.has_open_comparisons())
    json["open_comparisons"] = progress.open_comparisons();
  if (progress.has_estimated_matchings_left())
    json["estimated_matchings_left"] = progress.estimated_matchings_left();
  if (progress.has_suggested_tolerance())
    json["suggested_tolerance"] = progress.suggested_tolerance();
  if (progress.has_noise_conflict()) {
    const v1::NoiseConflict& conflict = progress.noise_conflict();
    json["noise_conflict"] = {{"observed_sd", conflict.observed_sd()},
                              {"samples", conflict.samples()},
                              {"message", conflict.message()}};
  }
  return json;
}

Json ToJson(const v1::Study& study) {
  const v1::Settings& settings = study.settings();
  Json json = ToJson(study.progress());
  if (!study.id().empty()) {
    json["study"] = study.id();
    json["created"] =
        google::protobuf::util::TimeUtil::ToString(study.create_time());
  }
  if (!study.budget_warning().empty())
    json["budget_warning"] = study.budget_warning();
  json["algorithm"] = AlgorithmWord(settings.algorithm());
  // The API's fields, and not the table of settings, so that those of a server
  // with other algorithms can be shown too.
  using Field = google::protobuf::FieldDescriptor;
  const google::protobuf::Reflection& fields = *v1::Settings::GetReflection();
  for (int i = 0; i < v1::Settings::descriptor()->field_count(); ++i) {
    const Field* field = v1::Settings::descriptor()->field(i);
    if (field->has_presence() && !fields.HasField(settings, field)) continue;
    if (field->type() == Field::TYPE_BOOL)
      json[field->name()] = fields.GetBool(settings, field);
    if (field->type() == Field::TYPE_INT64)
      json[field->name()] = fields.GetInt64(settings, field);
    if (field->type() == Field::TYPE_DOUBLE)
      json[field->name()] = fields.GetDouble(settings, field);
  }
  if (const v1::RewardRange& range = settings.reward_range();
      settings.has_reward_range())
    json["reward_range"] = {range.low(), range.high()};
  json.update(
      Json{{"replayed", study.replayed()},
           {"players", study.player_count() - study.former_player_count()},
           {"arms", study.arm_count() - study.former_arm_count()},
           {"pairs", study.pair_count()},
           {"guarantee", Guarantee(study)}});
  return json;
}

Json ToJson(const v1::Estimate& estimate) {
  const auto if_known = [](bool known, double value) {
    return known ? Json(value) : Json(nullptr);
  };
  return {{"samples", estimate.samples()},
          {"mean", if_known(estimate.has_mean(), estimate.mean())},
          {"low", if_known(estimate.has_low(), estimate.low())},
          {"high", if_known(estimate.has_high(), estimate.high())}};
}

Json ToJson(const v1::CostRange& range) {
  return {{"tolerance", range.tolerance()},
          {"low", range.has_low() ? Json(range.low()) : Json(nullptr)},
          {"high", range.has_high() ? Json(range.high()) : Json(nullptr)}};
}

Json ToJson(const v1::Comparison& comparison) {
  return {{"better", comparison.better()},
          {"worse", comparison.worse()},
          {"sure", comparison.sure()},
          {"better_estimate", ToJson(comparison.better_estimate())},
          {"worse_estimate", ToJson(comparison.worse_estimate())}};
}

template <typename Proto>
Json PairJson(const Proto& pair) {
  Json json = ToJson(pair.estimate());
  if (pair.has_arm_estimate())
    json["arm_estimate"] = ToJson(pair.arm_estimate());
  return json;
}

// An object with a key for each player for whom `value` gives one.
template <typename Value>
void WriteByPlayer(const v1::ReadResultResponse& result, std::ostream& out,
                   Value value) {
  ObjectWriter object(out);
  for (const v1::Match& match : result.matches()) {
    if (const std::optional<Json> json = value(match))
      object.Key(match.player()) << Dump(*json);
  }
}

void WriteReasons(const v1::ReadResultResponse& result, v1::Side side,
                  std::ostream& out) {
  std::map<std::string_view, std::vector<const v1::Comparison*>> by_agent;
  for (const v1::Match& match : result.matches()) {
    if (side == v1::SIDE_PLAYERS) by_agent[match.player()];
  }
  for (const v1::Comparison& comparison : result.comparisons()) {
    if (comparison.side() == side)
      by_agent[comparison.agent()].push_back(&comparison);
  }
  ObjectWriter object(out);
  for (const auto& [agent, comparisons] : by_agent) {
    Json list = Json::array();
    for (const v1::Comparison* comparison : comparisons)
      list.push_back(ToJson(*comparison));
    object.Key(std::string(agent)) << Dump(list);
  }
}

void WritePairs(const v1::ReadResultResponse& result, std::ostream& out) {
  const char* separator = "";
  out << '[';
  for (const v1::PairEstimate& pair : result.estimates()) {
    Json json = {{"player", pair.player()}, {"arm", pair.arm()}};
    json.update(PairJson(pair));
    out << std::exchange(separator, ",") << Dump(json);
  }
  out << ']';
}

void WriteConfidence(const v1::ReadResultResponse& result,
                     ObjectWriter& object) {
  WriteByPlayer(result, object.Key("confidence"), [](const v1::Match& match) {
    return std::make_optional(match.has_confidence() ? Json(match.confidence())
                                                     : Json(nullptr));
  });
  WriteByPlayer(
      result, object.Key("likeliest_other"), [](const v1::Match& match) {
        const Json other = {
            {"arm",
             match.has_other_arm() ? Json(match.other_arm()) : Json(nullptr)},
            {"confidence", match.other_confidence()}};
        return match.other_confidence() > 0 ? std::make_optional(other)
                                            : std::nullopt;
      });
  Json untried = Json::array();
  for (const v1::Match& match : result.matches()) {
    if (IsUntried(match)) untried.push_back(match.player());
  }
  object.Key("never_tried") << Dump(untried);
}

void WriteResult(const v1::ReadResultResponse& result,
                 const v1::ReadResultRequest& included, std::ostream& out) {
  ObjectWriter object(out);
  const Json study =
      result.has_study() ? ToJson(result.study()) : Json::object();
  for (const auto& item : study.items()) object.Key(item.key()) << item.value();
  WriteByPlayer(result, object.Key("matching"), [](const v1::Match& match) {
    return std::make_optional(match.has_arm() ? Json(match.arm())
                                              : Json(nullptr));
  });
  WriteByPlayer(result, object.Key("unmatched"), [](const v1::Match& match) {
    return match.has_arm() ? std::nullopt
                           : std::make_optional(
                                 Json(UnmatchedWord(match.unmatched_reason())));
  });
  if (!result.has_study()) return;
  object.Key("certified_tolerance")
      << (result.has_certified_tolerance() ? Json(result.certified_tolerance())
                                           : Json(nullptr));
  WriteConfidence(result, object);
  if (result.has_forecast())
    object.Key("forecast") << ToJson(result.forecast());
  Json history = Json::object();
  for (const v1::HistorySummary& set : result.history())
    history[set.name()] = set.rewards();
  object.Key("history") << Dump(history);
  Json helpful = Json::array();
  for (const v1::HelpfulTrials& pair : result.helpful_trials())
    helpful.push_back({{"player", pair.player()},
                       {"arm", pair.arm()},
                       {"trials", pair.trials()}});
  object.Key("helpful_trials") << Dump(helpful);
  WriteByPlayer(result, object.Key("estimates"), [](const v1::Match& match) {
    return match.has_arm() ? std::make_optional(PairJson(match)) : std::nullopt;
  });
  if (included.include_comparisons()) {
    WriteReasons(result, v1::SIDE_PLAYERS, object.Key("reasons"));
    if (result.study().settings().two_sided())
      WriteReasons(result, v1::SIDE_ARMS, object.Key("arm_reasons"));
  }
  if (included.include_estimates())
    WritePairs(result, object.Key("pair_estimates"));
}

}  // namespace

void PrintResultJson(const v1::ReadResultResponse& result,
                     const v1::ReadResultRequest& included, std::ostream& out) {
  WriteResult(result, included, out);
  out << '\n';
}

void PrintPlanJson(const v1::PlanResponse& plan, std::ostream& out) {
  Json json = {{"purchases", Json::array()},
               {"costs", Json::array()},
               {"assumptions", plan.assumptions()}};
  for (const v1::Purchase& each : plan.purchases())
    json["purchases"].push_back({{"matchings", each.matchings()},
                                 {"share_right", each.share_right()},
                                 {"envy", each.envy()}});
  for (const v1::CostRange& range : plan.costs())
    json["costs"].push_back(ToJson(range));
  out << Dump(json) << '\n';
}

void PrintStudiesJson(const std::vector<v1::Study>& studies,
                      std::ostream& out) {
  Json list = Json::array();
  for (const v1::Study& study : studies) list.push_back(ToJson(study));
  out << Json{{"studies", list}} << '\n';
}

void PrintStudyJson(const v1::Study& study, std::ostream& out) {
  out << ToJson(study) << '\n';
}

void PrintProgressJson(const v1::Progress& progress, std::ostream& out) {
  out << ToJson(progress) << '\n';
}

}  // namespace stablemate
