package stablemate

import (
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "stablemate.example/client/stablematev1"
)

// isFromFirstRelease says whether a server of release 0.1 sent this. It ignores newer fields in silence.
func isFromFirstRelease(study *pb.Study) bool { return study.GetAcceptedRewards() == nil }

// requireSecondRelease fails if the server is of release 0.1, which lacks ListChanges.
// It calls ListChanges with an empty study id, and looks at the error.
func (c *Client) requireSecondRelease(ctx context.Context, feature string) error {
	_, err := unary(ctx, c, c.stub.ListChanges, &pb.ListChangesRequest{})
	switch status.Code(err) {
	case codes.Unimplemented:
		return tooOld(feature)
	case codes.InvalidArgument, codes.NotFound:
		return nil
	}
	return err
}

// withStopReason fills in the reason, which a server older than release 0.3 does not send.
// whenExhausted is the one for a study that stopped uncertified, with no noise conflict.
func withStopReason(progress *pb.Progress, whenExhausted StopReason) *pb.Progress {
	switch {
	case progress.GetStopReason() != NotStopped:
	case progress.GetNoiseConflict() != nil:
		progress.StopReason = StopNoiseConflict
	case progress.GetStatus() == pb.StudyStatus_STUDY_STATUS_CERTIFIED:
		progress.StopReason = StopCertified
	case progress.GetStatus() == pb.StudyStatus_STUDY_STATUS_BUDGET_EXHAUSTED:
		progress.StopReason = whenExhausted
	}
	return progress
}
