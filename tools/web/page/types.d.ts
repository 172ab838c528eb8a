// The API's messages as the server writes them, from the types that are generated from proto/.
export type { AdvanceStudyResponse__Output as AdvanceStudyResponse } from "./generated/stablemate/v1/AdvanceStudyResponse";
export type { Change__Output as Change } from "./generated/stablemate/v1/Change";
export type { CreateFromFilesResponse__Output as CreateFromFilesResponse } from "./generated/stablemate/v1/CreateFromFilesResponse";
export type { DownloadResponse__Output as DownloadResponse } from "./generated/stablemate/v1/DownloadResponse";
export type { FileRemarks__Output as FileRemarks } from "./generated/stablemate/v1/FileRemarks";
export type { GetOverviewResponse__Output as GetOverviewResponse } from "./generated/stablemate/v1/GetOverviewResponse";
export type { GetOwnTrialsResponse__Output as GetOwnTrialsResponse } from "./generated/stablemate/v1/GetOwnTrialsResponse";
export type { GetStudyResponse__Output as GetStudyResponse } from "./generated/stablemate/v1/GetStudyResponse";
export type { Link__Output as Link } from "./generated/stablemate/v1/Link";
export type { ListChangesResponse__Output as ListChangesResponse } from "./generated/stablemate/v1/ListChangesResponse";
export type { ListLinksResponse__Output as ListLinksResponse } from "./generated/stablemate/v1/ListLinksResponse";
export type { ListProgressResponse__Output as ListProgressResponse } from "./generated/stablemate/v1/ListProgressResponse";
export type { ListStudiesResponse__Output as ListStudiesResponse } from "./generated/stablemate/v1/ListStudiesResponse";
export type { ListTrialsResponse__Output as ListTrialsResponse } from "./generated/stablemate/v1/ListTrialsResponse";
export type { OwnTrial__Output as OwnTrial } from "./generated/stablemate/v1/OwnTrial";
export type { PairEstimate__Output as PairEstimate } from "./generated/stablemate/v1/PairEstimate";
export type { RateTrialResponse__Output as RateTrialResponse } from "./generated/stablemate/v1/RateTrialResponse";
export type { RemovePlayerResponse__Output as RemovePlayerResponse } from "./generated/stablemate/v1/RemovePlayerResponse";
export type { Study__Output as Study } from "./generated/stablemate/v1/Study";
export type { TellSheetResponse__Output as TellSheetResponse } from "./generated/stablemate/v1/TellSheetResponse";
export type { Trial__Output as Trial } from "./generated/stablemate/v1/Trial";
export type { UpdateFromFilesResponse__Output as UpdateFromFilesResponse } from "./generated/stablemate/v1/UpdateFromFilesResponse";
export type {
  UserMessage__Output as UserMessage,
  _stablemate_v1_UserMessage_Phrase__Output as UserPhrase,
} from "./generated/stablemate/v1/UserMessage";

// And those that the page sends.
export type { File as FilePart } from "./generated/stablemate/v1/File";
export type { Settings } from "./generated/stablemate/v1/Settings";

declare global {
  const Chart: typeof import("chart.js").Chart;
}
