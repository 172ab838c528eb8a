#include "tools/web/routes.h"

namespace stablemate {
namespace {

// Exchange has none: Ask and Tell do its work.
constexpr Route kRoutes[] = {
    {"GET", "/v1/studies", "StudyService.ListStudies"},
    {"POST", "/v1/studies", "StudyService.CreateStudy"},
    {"POST", "/v1/studies:upload", "StudyService.UploadStudy"},
    {"GET", "/v1/studies/{studyId}", "StudyService.GetStudy"},
    {"DELETE", "/v1/studies/{studyId}", "StudyService.DeleteStudy"},
    {"POST", "/v1/studies/{studyId}:raiseBudget", "StudyService.RaiseBudget"},
    {"GET", "/v1/studies/{studyId}/result", "StudyService.ReadResult"},
    {"GET", "/v1/studies/{studyId}:watch", "StudyService.WatchStudy"},
    {"GET", "/v1/studies/{studyId}/description", "StudyService.DescribeStudy"},
    {"POST", "/v1/studies/{studyId}:ask", "StudyService.Ask"},
    {"POST", "/v1/studies/{studyId}:tell", "StudyService.Tell"},
    {"GET", "/v1/studies/{studyId}/rewards", "StudyService.ExportRewards"},
    {"POST", "/v1/studies/{studyId}:observe", "StudyService.Observe"},
    {"POST", "/v1/studies/{studyId}:update", "StudyService.UpdateStudy"},
    {"POST", "/v1/studies/{studyId}:advance", "StudyService.AdvanceStudy"},
    {"GET", "/v1/studies/{studyId}/changes", "StudyService.ListChanges"},
    {"POST", "/v1/assess", "StudyService.Assess"},
    {"POST", "/v1/plan", "StudyService.Plan"},
    {"POST", "/v1/studies:createFromFiles", "ProgrammeService.CreateFromFiles"},
    {"POST", "/v1/studies/{studyId}:updateFromFiles",
     "ProgrammeService.UpdateFromFiles"},
    {"POST", "/v1/studies/{studyId}:removePlayer",
     "ProgrammeService.RemovePlayer"},
    {"POST", "/v1/studies/{studyId}:tellSheet", "ProgrammeService.TellSheet"},
    {"GET", "/v1/studies/{studyId}:download", "ProgrammeService.Download"},
    {"GET", "/v1/studies/{studyId}/overview", "ProgrammeService.GetOverview"},
    {"GET", "/v1/studies/{studyId}/progress", "ProgrammeService.ListProgress"},
    {"GET", "/v1/studies/{studyId}/trials", "ProgrammeService.ListTrials"},
    {"POST", "/v1/studies/{studyId}/trials:rate", "ProgrammeService.RateTrial"},
    {"GET", "/v1/studies/{studyId}/links", "ProgrammeService.ListLinks"},
    {"POST", "/v1/studies/{studyId}/links:revoke",
     "ProgrammeService.RevokeLink"},
    {"GET", "/v1/own/trials", "ParticipantService.GetOwnTrials"},
    {"POST", "/v1/own/trials:rate", "ParticipantService.RateOwnTrial"},
};

}  // namespace

std::optional<std::string> Route::Match(std::string_view asked) const {
  const size_t start = path.find(kStudyInPath);
  if (start == path.npos)
    return asked == path ? std::optional("") : std::nullopt;
  if (!asked.starts_with(path.substr(0, start))) return std::nullopt;
  asked.remove_prefix(start);
  const std::string_view id = asked.substr(0, asked.find_first_of("/:"));
  if (id.empty() ||
      asked.substr(id.size()) != path.substr(start + kStudyInPath.size()))
    return std::nullopt;
  return std::string(id);
}

const google::protobuf::MethodDescriptor& Route::MethodIn(
    const google::protobuf::DescriptorPool& pool) const {
  return *pool.FindMethodByName("stablemate.v1." + std::string(call));
}

std::span<const Route> Routes() { return kRoutes; }

}  // namespace stablemate
