package stablemate

import (
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "stablemate.example/client/stablematev1"
)

// deliver makes one attempt to hand in the cached rewards that the server still
// lacks, since their stream broke or their report was refused for another's sake.
func (s *Study) deliver() error {
	ctx, cancel := context.WithTimeout(context.Background(), leaveTime)
	defer cancel()
	now, err := s.client.stub.GetStudy(ctx, &pb.GetStudyRequest{StudyId: s.id})
	if err != nil || !isSameStudy(now.Study, s.cache.names.study) {
		return err
	}
	request := &pb.AskRequest{StudyId: s.id}
	for {
		page, err := s.client.stub.Ask(ctx, request)
		if err != nil || page.Batch.GetId() != s.cache.batch {
			return err
		}
		matchings, err := s.cache.names.matchings(page.Batch)
		if err != nil {
			return err
		}
		var known []slot
		for _, slots := range matchings {
			for _, each := range slots {
				if _, ok := s.cache.rewards[each]; ok {
					known = append(known, each)
				}
			}
		}
		if err := s.tellCached(ctx, known); err != nil {
			return err
		}
		if request.PageToken = page.NextPageToken; request.PageToken == "" {
			return nil
		}
	}
}

// tellCached halves a report that is too large, or refused, until the refused reward is alone.
func (s *Study) tellCached(ctx context.Context, slots []slot) error {
	if len(slots) == 0 {
		return nil
	}
	if len(slots) <= mostTrials {
		box := newOutbox(s.cache.batch, s.cache.names.study)
		for _, each := range slots {
			box.add(each, s.cache.rewards[each])
		}
		_, err := s.client.stub.Tell(ctx, &pb.TellRequest{StudyId: s.id, Report: box.take()})
		if code := status.Code(err); code != codes.AlreadyExists && code != codes.InvalidArgument {
			return err
		}
		if len(slots) == 1 {
			return nil
		}
	}
	if err := s.tellCached(ctx, slots[:len(slots)/2]); err != nil {
		return err
	}
	return s.tellCached(ctx, slots[len(slots)/2:])
}
