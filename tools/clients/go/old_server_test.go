package stablemate

import (
	"context"
	"errors"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "stablemate.example/client/stablematev1"
)

// An oldConnection makes a server look like release 0.1 or 0.2.
type oldConnection struct {
	grpc.ClientConnInterface
	minor int
}

type oldStream struct {
	grpc.ClientStream
	minor int
}

func ofRelease(minor int, client *Client) *Client {
	client.stub = pb.NewStudyServiceClient(oldConnection{client.conn, minor})
	return client
}

func (c oldConnection) Invoke(ctx context.Context, method string, request, response any, _ ...grpc.CallOption) error {
	if c.minor == 1 && method == pb.StudyService_ListChanges_FullMethodName {
		method += "Absent"
	}
	return hideNewer(c.minor, response, c.ClientConnInterface.Invoke(ctx, method, request, response))
}

func (c oldConnection) NewStream(
	ctx context.Context, kind *grpc.StreamDesc, method string, _ ...grpc.CallOption,
) (grpc.ClientStream, error) {
	stream, err := c.ClientConnInterface.NewStream(ctx, kind, method)
	return oldStream{stream, c.minor}, err
}

func (s oldStream) RecvMsg(response any) error {
	return hideNewer(s.minor, response, s.ClientStream.RecvMsg(response))
}

// hideNewer removes what that release does not send, from a response and from its error.
func hideNewer(minor int, response any, err error) error {
	switch outer := response.(type) {
	case interface{ GetDescription() *pb.Description }:
		response = outer.GetDescription()
	case *pb.AssessResponse:
		response = outer.Result
	}
	if outer, ok := response.(interface{ GetStudy() *pb.Study }); ok && outer.GetStudy().GetProgress() != nil {
		outer.GetStudy().Progress.StopReason = NotStopped
		if minor == 1 {
			outer.GetStudy().AcceptedRewards = nil
		}
	}
	if failure, ok := status.FromError(err); ok {
		return status.Error(failure.Code(), failure.Message())
	}
	return err
}

func TestOldServerIsNotLeftToIgnoreHistoryPriorsLeasesOrCorrections(t *testing.T) {
	study := startStudy(t, Settings{})
	ofRelease(1, study.client)
	for _, err := range []error{
		errorOf(study.client.CreateStudyWithHistory(ctx, "h", market, Settings{}, ratings("", 1))),
		errorOf(study.client.CreateStudy(ctx, "p", wishful, Settings{})),
		errorOf(study.client.CreateStudy(ctx, "e", market, Settings{SeatEveryone: true})),
		errorOf(study.client.CreateStudy(ctx, "b", market, budgeted)),
		errorOf(study.Run(ctx, taste, InPool(Lease{}))),
		errorOf(study.AskInPool(ctx, "", Lease{})),
		errorOf(study.Correct(ctx, nil)),
	} {
		wantError(t, err, codes.Unimplemented, "too old")
	}
}

func TestServerOfTheSecondReleaseTakesAPriorAndBudgeted(t *testing.T) {
	must(ofRelease(2, startClient(t)).CreateStudy(ctx, "s", wishful, budgeted))(t)
}

func TestServersErrorHasACodeAndValues(t *testing.T) {
	var failure *Error
	errors.As(errorOf(startClient(t).OpenStudy(ctx, "absent")), &failure)
	wantEqual(t, failure.Details.GetCode(), "unknown_study")
	wantEqual(t, failure.Details.GetText().GetValues()["study"].GetName(), "absent")
}

func TestUpdateOnAServerOfTheSecondReleaseIsNotTakenForAnOutage(t *testing.T) {
	study, tolerance := startStoredStudy(t, Options{RetryFor: -1}), 0.01
	ofRelease(2, study.client)
	measure, _ := counted(t, taste, func(trials int) {
		if trials == 2 {
			must(study.Update(ctx, Update{Tolerance: &tolerance}))(t)
		}
	})
	wantEqual(t, must(study.Run(ctx, measure))(t).Matching, answer)
}
