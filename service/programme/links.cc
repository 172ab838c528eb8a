#include "service/programme/links.h"

#include <optional>
#include <vector>

#include "service/programme/await.h"
#include "service/programme/ratings.h"
#include "service/programme/rows.h"
#include "service/runtime/log.h"

namespace stablemate {
namespace {

absl::Status MakeKeyOnce(Study& study) {
  return AwaitChange(study, [&](const DoneStatus& done) -> absl::Status {
    ASSIGN_OR_RETURN(const Participation* participation, study.participation());
    if (participation->has_links()) {
      done(absl::OkStatus());
    } else {
      ASSIGN_OR_RETURN(const store::Participation key, Participation::NewKey());
      study.AddParticipation(key, done);
    }
    return absl::OkStatus();
  });
}

int SideSize(const Market& market, bool is_arm) {
  return is_arm ? market.num_arms() : market.num_players();
}

bool HasLink(const Learner& learner, Participant participant) {
  return (!participant.is_arm || learner.settings().two_sided) &&
         !HasLeft(learner.market(), participant);
}

absl::Status SetLink(Study& study, Participant holder, v1::Link& link) {
  ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
  ASSIGN_OR_RETURN(const Participation* participation, study.participation());
  link.set_side(holder.is_arm ? v1::SIDE_ARMS : v1::SIDE_PLAYERS);
  link.set_name(NameOf(driver->learner().market(), holder));
  ASSIGN_OR_RETURN(*link.mutable_secret(),
                   participation->SecretOf(study.id(), holder));
  return absl::OkStatus();
}

}  // namespace

absl::Status ListLinks(Study& study, const v1::Rows& rows,
                       v1::ListLinksResponse& response) {
  ASSIGN_OR_RETURN(RowPicker picker, RowPicker::For(rows));
  RETURN_IF_ERROR(MakeKeyOnce(study));
  return Await(study, [&]() -> absl::Status {
    ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
    const Market& market = driver->learner().market();
    for (const bool is_arm : {false, true}) {
      const int count = SideSize(market, is_arm);
      for (Participant each{is_arm}; each.index < count; ++each.index) {
        if (HasLink(driver->learner(), each) &&
            picker.Finds(NameOf(market, each)) && picker.Take())
          RETURN_IF_ERROR(SetLink(study, each, *response.add_links()));
      }
    }
    response.set_total(picker.total());
    return absl::OkStatus();
  });
}

absl::Status VisitLinks(Study& study,
                        absl::FunctionRef<void(const v1::Link&)> visit) {
  constexpr size_t kLinksPerTask = 1000;
  RETURN_IF_ERROR(MakeKeyOnce(study));
  for (const bool is_arm : {false, true}) {
    Participant next{is_arm};
    std::vector<v1::Link> links;
    do {
      links.clear();
      RETURN_IF_ERROR(Await(study, [&]() -> absl::Status {
        ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
        const int count = SideSize(driver->learner().market(), is_arm);
        for (; next.index < count && links.size() < kLinksPerTask;
             ++next.index) {
          if (HasLink(driver->learner(), next))
            RETURN_IF_ERROR(SetLink(study, next, links.emplace_back()));
        }
        return absl::OkStatus();
      }));
      for (const v1::Link& link : links) visit(link);
    } while (links.size() == kLinksPerTask);
  }
  return absl::OkStatus();
}

absl::Status RevokeLink(Study& study, const v1::RevokeLinkRequest& request,
                        v1::Link& next) {
  if (request.side() != v1::SIDE_PLAYERS && request.side() != v1::SIDE_ARMS)
    return Invalid(
        Message("bad_side", "the side must be SIDE_PLAYERS or SIDE_ARMS"));
  const bool is_arm = request.side() == v1::SIDE_ARMS;
  RETURN_IF_ERROR(MakeKeyOnce(study));
  std::optional<Participant> holder;
  RETURN_IF_ERROR(
      AwaitChange(study, [&](const DoneStatus& done) -> absl::Status {
        ASSIGN_OR_RETURN(const LearnerDriver* driver, study.driver());
        const Learner& learner = driver->learner();
        holder = FindParticipant(learner.market(), is_arm, request.name());
        if (!holder || (is_arm && !learner.settings().two_sided)) {
          return ErrorStatus(
              absl::StatusCode::kNotFound,
              is_arm ? Message("no_link", "no arm {arm} has a link",
                               Name(request.name()))
                     : Message("no_link", "no player {player} has a link",
                               Name(request.name())));
        }
        store::Participation entry;
        entry.mutable_revoked()->set_is_arm(is_arm);
        entry.mutable_revoked()->set_index(holder->index);
        study.AddParticipation(entry, done);
        return absl::OkStatus();
      }));
  Log(LogLevel::kInfo, "link_revoked",
      {{"study", study.id()}, {is_arm ? "arm" : "player", request.name()}});
  return Await(study, [&] { return SetLink(study, *holder, next); });
}

absl::StatusOr<LinkHolder> CheckLink(const Registry& registry,
                                     const std::string& secret) {
  const absl::StatusOr<std::shared_ptr<Study>> study =
      registry.Find(Participation::StudyOf(secret));
  std::optional<Participant> holder;
  absl::Status status = study.status();
  if (study.ok()) {
    status = Await(**study, [&]() -> absl::Status {
      ASSIGN_OR_RETURN(const Participation* known, (*study)->participation());
      holder = known->HolderOf(secret);
      return absl::OkStatus();
    });
  }
  if (!absl::IsNotFound(status)) RETURN_IF_ERROR(status);
  if (holder) return LinkHolder{*study, *holder};
  ++registry.resources().unauthenticated_calls;
  return ErrorStatus(
      absl::StatusCode::kUnauthenticated,
      Message("bad_link", "this link is incomplete, or has been revoked")
          .WithRemedy("ask for a new one"));
}

}  // namespace stablemate
