// The calls of ProgrammeService that read or write files. They use the same
// readers and client as the command line. Each takes its whole request, and
// blocks until it is done.

#ifndef TOOLS_WEB_FILE_CALLS_H_
#define TOOLS_WEB_FILE_CALLS_H_

#include <functional>
#include <string>

#include "service/study/registry.h"
#include "stablemate/v1/programme.pb.h"
#include "tools/client/study_client.h"

namespace stablemate {

struct FileCall {
  StudyClient client;
  Resources& resources;
  std::function<bool()> is_wanted;
};

absl::Status RunWithFiles(const FileCall& call,
                          const v1::CreateFromFilesRequest& request,
                          v1::CreateFromFilesResponse& response);
absl::Status RunWithFiles(const FileCall& call,
                          const v1::UpdateFromFilesRequest& request,
                          v1::UpdateFromFilesResponse& response);
absl::Status RunWithFiles(const FileCall& call,
                          const v1::TellSheetRequest& request,
                          v1::TellSheetResponse& response);

// A workbook is put together in `folder`.
absl::StatusOr<std::string> MakeDownload(const StudyClient& client,
                                         Study& study,
                                         const v1::DownloadRequest& request,
                                         const std::string& folder);

}  // namespace stablemate

#endif  // TOOLS_WEB_FILE_CALLS_H_
