package stablemate

import (
	"context"

	pb "stablemate.example/client/stablematev1"
)

// An Update is a new market, a new tolerance or both. What is nil stays.
type Update struct {
	// Market is the whole market as it is now. Whoever it lacks has left.
	Market    *Market
	Tolerance *float64
	// DryRun says what would change, and changes nothing.
	DryRun bool
}

// Update changes the market or the tolerance, and withdraws the open batch.
func (s *Study) Update(ctx context.Context, update Update) (*pb.Change, error) {
	requests := []*pb.UpdateStudyRequest{{StudyId: s.id, Tolerance: update.Tolerance, ValidateOnly: update.DryRun}}
	if update.Market != nil {
		parts, err := update.Market.parts()
		if err != nil {
			return nil, err
		}
		for _, part := range parts {
			requests = append(requests, &pb.UpdateStudyRequest{Market: part})
		}
	}
	requests[len(requests)-1].Complete = true
	var response pb.UpdateStudyResponse
	err := transfer(ctx, s.client, s.client.stub.UpdateStudy, requests, &response)
	return response.Change, err
}

// Advance closes a batch without its unanswered trials. If it has closed already, nothing changes.
func (s *Study) Advance(ctx context.Context, batch int64) (*pb.Change, error) {
	request := &pb.AdvanceStudyRequest{StudyId: s.id, BatchId: batch}
	response, err := unary(ctx, s.client, s.client.stub.AdvanceStudy, request)
	return response.GetChange(), err
}

// Changes lists the study's changes, the oldest first.
func (s *Study) Changes(ctx context.Context) ([]*pb.Change, error) {
	var changes []*pb.Change
	request := &pb.ListChangesRequest{StudyId: s.id}
	for {
		page, err := unary(ctx, s.client, s.client.stub.ListChanges, request)
		if err != nil {
			return nil, err
		}
		changes = append(changes, page.Changes...)
		if request.PageToken = page.NextPageToken; request.PageToken == "" {
			return changes, nil
		}
	}
}
