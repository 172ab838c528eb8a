package stablemate

import (
	"context"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	pb "stablemate.example/client/stablematev1"
)

// deliverOwed makes one attempt to hand in the reports that got no receipt, even if their batch has closed.
func (s *Study) deliverOwed() error {
	if len(s.cache.owed) == 0 {
		return nil
	}
	err := s.deliver(func(ctx context.Context) error { return s.tellAround(ctx, s.cache.owed...) })
	if err == nil {
		s.cache.owed = nil
	}
	return err
}

// deliverUnanswered makes one attempt to hand in the cached rewards that the
// open batch still lacks, since their report was refused for another's sake.
func (s *Study) deliverUnanswered() error {
	if len(s.cache.rewards) == 0 {
		return nil
	}
	return s.deliver(func(ctx context.Context) error {
		request := &pb.AskRequest{StudyId: s.id}
		for {
			page, err := s.client.stub.Ask(ctx, request)
			if err != nil || page.Batch.GetId() != s.cache.batch {
				return err
			}
			if err := s.tellCached(ctx, page.Batch); err != nil {
				return err
			}
			if request.PageToken = page.NextPageToken; request.PageToken == "" {
				return nil
			}
		}
	})
}

// deliver calls send with a time limit, unless the id has come to name another study.
func (s *Study) deliver(send func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(context.Background(), leaveTime)
	defer cancel()
	now, err := s.client.stub.GetStudy(ctx, &pb.GetStudyRequest{StudyId: s.id})
	if err != nil || !isSameStudy(now.Study, s.cache.names.study) {
		return err
	}
	return send(ctx)
}

func (s *Study) tellCached(ctx context.Context, part *pb.Batch) error {
	matchings, err := s.cache.names.matchings(part)
	if err != nil {
		return err
	}
	var reports []*pb.Report
	box := newOutbox(part.Id, s.cache.names.study)
	for _, slots := range matchings {
		for _, each := range slots {
			if reward, known := s.cache.rewards[each]; known {
				box.add(each, reward)
			}
			if box.full() {
				reports = append(reports, box.take())
			}
		}
	}
	if last := box.take(); last != nil {
		reports = append(reports, last)
	}
	return s.tellAround(ctx, reports...)
}

// tellAround halves a refused report until the refused reward is alone.
func (s *Study) tellAround(ctx context.Context, reports ...*pb.Report) error {
	for _, report := range reports {
		_, err := s.client.stub.Tell(ctx, &pb.TellRequest{StudyId: s.id, Report: report})
		if code := status.Code(err); code == codes.AlreadyExists || code == codes.InvalidArgument {
			err = s.tellAround(ctx, halves(report)...)
		}
		if err != nil {
			return err
		}
	}
	return nil
}
