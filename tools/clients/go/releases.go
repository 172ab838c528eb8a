package stablemate

import (
	"context"
	"errors"

	"google.golang.org/grpc/codes"

	pb "stablemate.example/client/stablematev1"
)

// isFromFirstRelease says whether a server of release 0.1 sent this. It ignores newer fields in silence.
func isFromFirstRelease(study *pb.Study) bool { return study.GetAcceptedRewards() == nil }

// requireRelease fails if the server is older than release 0.minor, which is 0.2 or 0.3.
// Study.ApiLevel needs a study, so this asks for the changes of no study. Release 0.1
// lacks that call, and 0.2 refuses it without details.
func (c *Client) requireRelease(ctx context.Context, minor int, feature string) error {
	_, err := unary(ctx, c, c.stub.ListChanges, &pb.ListChangesRequest{})
	var refusal *Error
	switch {
	case !errors.As(err, &refusal):
		return err
	case refusal.Code == codes.Unimplemented:
		return tooOld(feature)
	case refusal.Code != codes.InvalidArgument && refusal.Code != codes.NotFound:
		return err
	case refusal.Details == nil && minor > 2:
		return tooOld(feature)
	}
	return nil
}

func (c *Client) checkPriorIsRead(ctx context.Context, prior Prior) error {
	if !prior.isSet() {
		return nil
	}
	return c.requireRelease(ctx, 3, "a Prior")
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
