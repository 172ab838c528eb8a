package stablemate

import (
	"context"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"

	pb "stablemate.example/client/stablematev1"
)

// oldConnection looks like release 0.1, which does not say what it accepts.
type oldConnection struct{ grpc.ClientConnInterface }

type oldStream struct{ grpc.ClientStream }

func (c oldConnection) Invoke(ctx context.Context, method string, request, response any, _ ...grpc.CallOption) error {
	defer hideAcceptedRewards(response)
	return c.ClientConnInterface.Invoke(ctx, method, request, response)
}

func (c oldConnection) NewStream(
	ctx context.Context, kind *grpc.StreamDesc, method string, _ ...grpc.CallOption,
) (grpc.ClientStream, error) {
	stream, err := c.ClientConnInterface.NewStream(ctx, kind, method)
	return oldStream{stream}, err
}

// SendMsg makes Budgeted as unknown to this server as it is to that one.
func (s oldStream) SendMsg(request any) error {
	if upload, ok := request.(*pb.UploadStudyRequest); ok && upload.Settings.GetAlgorithm() == Budgeted {
		upload.Settings.Algorithm = 99
	}
	return s.ClientStream.SendMsg(request)
}

func (s oldStream) RecvMsg(response any) error {
	defer hideAcceptedRewards(response)
	return s.ClientStream.RecvMsg(response)
}

func hideAcceptedRewards(response any) {
	if outer, ok := response.(interface{ GetDescription() *pb.Description }); ok {
		response = outer.GetDescription()
	}
	if outer, ok := response.(interface{ GetStudy() *pb.Study }); ok && outer.GetStudy() != nil {
		outer.GetStudy().AcceptedRewards = nil
	}
}

func TestOldServerIsNotLeftToIgnoreHistoryPriorsLeasesOrCorrections(t *testing.T) {
	study := startStudy(t, Settings{})
	study.client.stub = pb.NewStudyServiceClient(oldConnection{study.client.conn})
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
