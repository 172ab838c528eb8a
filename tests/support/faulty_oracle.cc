// An oracle for `stablemate conformance`, correct but for the habits named in
// its arguments. Some habits are faults, and some are merely unusual.

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <random>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "oracles/connection.h"

namespace stablemate {
namespace {

using Stream =
    grpc::ClientReaderWriter<v1::ExchangeRequest, v1::ExchangeResponse>;

class FaultyOracle {
 public:
  explicit FaultyOracle(std::set<std::string> habits)
      : habits_(std::move(habits)) {}

  int Run(const std::string& server, const std::string& study) {
    for (int attempt = 0; attempt < 3; ++attempt) {
      v1::ExchangeRequest first;
      first.mutable_attach()->set_study_id(study);
      first.mutable_attach()->set_oracle_id(
          std::to_string(Has("new-id") ? attempt : 0));
      RunStream(Connection({.address = server}), first);
      if (finished_ && !Has("comes-back")) break;
      if (Has("gives-up")) return 1;
      if (Has("forgets-on-reconnect")) draws_.clear();
    }
    if (Has("lingers")) pause();
    return finished_ && !Has("exits-badly") ? 0 : 1;
  }

 private:
  bool Has(const std::string& habit) const { return habits_.contains(habit); }

  void RunStream(const Connection& connection,
                 const v1::ExchangeRequest& first) {
    const auto context = connection.NewContext();
    const auto stream = connection.stub().Exchange(context.get());
    description_.Clear();
    batches_seen_.clear();
    if (!Has("no-attach")) stream->Write(first);
    if (Has("no-attach") || (Has("resends-early") && last_sent_.has_report()))
      stream->Write(last_sent_);
    for (v1::ExchangeResponse response; stream->Read(&response);)
      Handle(response, *stream);
    stream->Finish();
  }

  void Handle(const v1::ExchangeResponse& response, Stream& stream) {
    if (response.has_description()) {
      if (Has("prepends-names")) {
        v1::Description joined = response.description();
        joined.MergeFrom(description_);
        description_ = joined;
      } else {
        description_.MergeFrom(response.description());
      }
    }
    if (response.receipt().has_refusal()) {
      if (Has("panics-at-refusal")) std::_Exit(1);
      if (Has("forgets-on-refusal")) draws_.clear();
      refused_ = true;
    }
    if (Has("one-field") && response.has_description()) return;
    if (response.has_batch()) Answer(response.batch(), stream);
    finished_ = finished_ || response.has_finished();
  }

  void Answer(const v1::Batch& batch, Stream& stream) {
    const bool seen = !batches_seen_.insert(batch.id()).second;
    if (seen && !refused_ && Has("first-part-only")) return;
    if (seen && !refused_ && Has("forgets-on-resend")) draws_.clear();
    std::vector<v1::Outcome> outcomes;
    for (const v1::Matching& matching : batch.matchings()) {
      if (!Has("trial-by-trial")) {
        outcomes.push_back(CarryOut(matching));
        continue;
      }
      for (int i = 0; i < matching.players_size() * matching.repeats(); ++i)
        outcomes.push_back(CarryOut(OneTrial(matching, i)));
    }
    if (Has("backwards")) std::ranges::reverse(outcomes);
    for (size_t sent = 0; sent < outcomes.size();) {
      v1::Report& report = *last_sent_.mutable_report();
      report.Clear();
      report.set_batch_id(Has("wrong-batch") ? batch.id() + 1 : batch.id());
      do {
        *report.add_outcomes() = outcomes[sent++];
      } while (sent < outcomes.size() && !Has("many-reports"));
      stream.Write(last_sent_);
      if (Has("twice")) stream.Write(last_sent_);
    }
  }

  static v1::Matching OneTrial(const v1::Matching& matching, int position) {
    const int pair = position / matching.repeats();
    v1::Matching trial;
    trial.add_players(matching.players(pair));
    trial.add_arms(matching.arms(pair));
    trial.add_asked_before(matching.asked_before(pair) +
                           position % matching.repeats());
    trial.set_repeats(1);
    return trial;
  }

  v1::Outcome CarryOut(const v1::Matching& matching) {
    v1::Outcome outcome;
    *outcome.mutable_matching() = matching;
    const int pairs = matching.players_size();
    for (int i = 0; i < pairs * matching.repeats(); ++i) {
      AddTrial(
          OneTrial(matching, Has("transposes")
                                 ? i % pairs * matching.repeats() + i / pairs
                                 : i),
          outcome);
    }
    return outcome;
  }

  void AddTrial(const v1::Matching& trial, v1::Outcome& outcome) {
    const std::string& player = description_.players(trial.players(0));
    const int i = player.back() - '0';
    const int j = description_.arms(trial.arms(0)).back() - '0';
    const int64_t number = Has("one-draw") ? 0 : trial.asked_before(0);
    const double u =
        draws_
            .try_emplace({i, j, number},
                         std::uniform_real_distribution(0.0, 0.999)(random_))
            .first->second;
    const bool absent = player == "absent";
    if (absent && !Has("zero-for-missing"))
      outcome.add_missing(outcome.rewards_size());
    outcome.add_rewards(absent ? 0 : 10 * i + j + u);
    if (description_.study().settings().two_sided() && !Has("one-sided"))
      outcome.add_arm_rewards((Has("same-sides") ? 10 * i + j : 10 * j + i) +
                              u);
  }

  const std::set<std::string> habits_;
  std::mt19937 random_{7};
  std::map<std::tuple<int, int, int64_t>, double> draws_;
  v1::Description description_;
  std::set<int64_t> batches_seen_;
  v1::ExchangeRequest last_sent_;
  bool refused_ = false;
  bool finished_ = false;
};

}  // namespace
}  // namespace stablemate

int main(int argc, char** argv) {
  const char* server = std::getenv("STABLEMATE_SERVER");
  const char* study = std::getenv("STABLEMATE_STUDY");
  if (server == nullptr || study == nullptr) return 2;
  return stablemate::FaultyOracle({argv + 1, argv + argc}).Run(server, study);
}
