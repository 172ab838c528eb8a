#include "tools/harness/environment/episodes.h"

#include <random>
#include <utility>
#include <vector>

#include "absl/strings/str_format.h"
#include "engine/base/number_phrase.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

// So that the outcomes fit a message.
constexpr int64_t kMostSeatsInAStep = 100'000;

std::string FreshId() {
  std::random_device random;
  return absl::StrFormat("%08x%08x%08x%08x", random(), random(), random(),
                         random());
}

absl::Status About(const Phrase& what, const absl::Status& status) {
  return Invalid(MessageOf(status).WithPrefix(Phrase("{what}: ", what)));
}

}  // namespace

absl::Status Episodes::Grow(Reservation& reservation, int64_t amount) {
  if (reservation.Grow(amount).ok()) return absl::OkStatus();
  const absl::MutexLock lock(&mutex_);
  const absl::Time since = absl::Now() - patience_;
  absl::erase_if(entries_, [since](const auto& each) {
    return !each.second->busy && each.second->last_used <= since;
  });
  return reservation.Grow(amount);
}

absl::StatusOr<Reservation> Episodes::Reserve(const Run& run) {
  const Market& market = *run.problem->market;
  Reservation memory(quotas_.memory);
  RETURN_IF_ERROR(
      Grow(memory, 200 * int64_t{market.num_pairs()} +
                       600 * int64_t{market.num_players() + market.num_arms()} +
                       static_cast<int64_t>(
                           run.problem->table.rows.size() * sizeof(SourceRow) +
                           run.checkpoints.size() * 2 * sizeof(Measures))));
  return memory;
}

absl::StatusOr<std::string> Episodes::Open(const Run& run) {
  Reservation place(quotas_.held);
  RETURN_IF_ERROR(Grow(place, 1));
  ASSIGN_OR_RETURN(Reservation memory, Reserve(run));
  auto entry = std::make_shared<Entry>(
      Entry{std::move(place), std::move(memory), run.seed,
            Episode(run.problem, run.seed, run.checkpoints)});
  std::string id = FreshId();
  const absl::MutexLock lock(&mutex_);
  entries_.emplace(id, std::move(entry));
  return id;
}

void Episodes::Drop(const std::string& id) {
  const absl::MutexLock lock(&mutex_);
  entries_.erase(id);
}

absl::Status Episodes::With(const std::string& id, bool ends_it,
                            absl::FunctionRef<absl::Status(Entry&)> work) {
  std::shared_ptr<Entry> entry;
  {
    const absl::MutexLock lock(&mutex_);
    const auto found = entries_.find(id);
    if (found == entries_.end()) {
      return ErrorStatus(absl::StatusCode::kNotFound,
                         Message("unknown_episode",
                                 "there is no episode {episode}: it has ended, "
                                 "or was idle when the server was full",
                                 Name{id})
                             .WithRemedy("reset"));
    }
    entry = found->second;
    if (std::exchange(entry->busy, true))
      return ErrorStatus(
          absl::StatusCode::kAborted,
          Message("episode_busy",
                  "the episode is in the middle of another call"));
  }
  absl::Status status = work(*entry);
  const absl::MutexLock lock(&mutex_);
  entry->busy = false;
  entry->last_used = absl::Now();
  if (ends_it && status.ok()) entries_.erase(id);
  return status;
}

absl::Status Episodes::Step(const v1::StepRequest& request,
                            v1::StepResponse& response) {
  return With(request.episode_id(), /*ends_it=*/false, [&](Entry& entry) {
    Episode& episode = entry.episode;
    const Market& market = *episode.problem().market;
    if (request.moves_size() > kMostSeatsInAStep / market.num_players()) {
      return Invalid(Message(
          "too_many_moves", "a step takes at most {limit} moves in this market",
          kMostSeatsInAStep / market.num_players()));
    }
    if (request.moves_size() > episode.rounds_left()) {
      return ErrorStatus(
          absl::StatusCode::kOutOfRange,
          Message("beyond_horizon", "the horizon leaves {rounds}, not {moves}",
                  CountedPhrase("rounds", episode.rounds_left(), "round"),
                  request.moves_size())
              .WithRemedy("declare an answer"));
    }
    std::vector<Matching> rounds;
    for (const v1::Move& move : request.moves()) {
      absl::StatusOr<Matching> pairs = FromProto(episode.problem(), move);
      if (!pairs.ok()) {
        return About(Phrase("round {round}",
                            episode.experience().round + std::ssize(rounds)),
                     pairs.status());
      }
      rounds.push_back(*std::move(pairs));
    }
    if (request.has_guess()) {
      absl::StatusOr<Matching> guess = FromProto(market, request.guess());
      if (!guess.ok()) return About(Phrase("the guess"), guess.status());
      episode.SetGuess(*std::move(guess));
    }
    for (const Matching& pairs : rounds) {
      episode.Play(pairs);
      WriteLastRound(episode, *response.add_outcomes());
    }
    response.set_rounds_left(episode.rounds_left());
    return absl::OkStatus();
  });
}

absl::Status Episodes::Solve(const v1::SolveRequest& request,
                             v1::SolveResponse& response) {
  return With(request.episode_id(), /*ends_it=*/false, [&](Entry& entry) {
    const Problem& problem = entry.episode.problem();
    ASSIGN_OR_RETURN(
        const Matching matching,
        stablemate::Solve(
            problem, request.scores(),
            request.optimal_for_arms() ? Side::kArms : Side::kPlayers));
    *response.mutable_matching() = ToProto(*problem.market, matching);
    return absl::OkStatus();
  });
}

absl::Status Episodes::Declare(const v1::DeclareRequest& request,
                               v1::DeclareResponse& response) {
  return With(request.episode_id(), /*ends_it=*/true, [&](Entry& entry) {
    Episode& episode = entry.episode;
    const Market& market = *episode.problem().market;
    if (request.has_answer()) {
      absl::StatusOr<Matching> answer = FromProto(market, request.answer());
      if (!answer.ok()) return About(Phrase("the answer"), answer.status());
      episode.SetGuess(*std::move(answer));
    }
    *response.mutable_score() = ToProto(market, episode.Finish(), entry.seed);
    WriteTruth(episode.problem(), response);
    return absl::OkStatus();
  });
}

}  // namespace stablemate
