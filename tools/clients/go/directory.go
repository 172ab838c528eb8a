package stablemate

import (
	"context"

	pb "stablemate.example/client/stablematev1"
)

// A directory is a description whose names can be looked up. It is never changed once shared.
type directory struct {
	description
	playerIndex, armIndex map[string]int32
}

// describe downloads the names only once, unless someone has joined or the id has come to name another study.
func (s *Study) describe(ctx context.Context) (*directory, error) {
	if known := s.directory.Load(); known != nil {
		now, err := unary(ctx, s.client, s.client.stub.GetStudy, &pb.GetStudyRequest{StudyId: s.id})
		if err != nil {
			return nil, err
		}
		// An update only adds names at the end.
		if isSameStudy(now.Study, known.study) &&
			int(now.Study.PlayerCount) == len(known.players) && int(now.Study.ArmCount) == len(known.arms) {
			names := *known
			names.study = now.Study // The accepted rewards change with the noise scale.
			return &names, nil
		}
	}
	names := &directory{}
	request := &pb.DescribeStudyRequest{StudyId: s.id}
	for {
		page, err := unary(ctx, s.client, s.client.stub.DescribeStudy, request)
		if err != nil {
			return nil, err
		}
		names.add(page.Description)
		if request.PageToken = page.NextPageToken; request.PageToken == "" {
			break
		}
	}
	names.playerIndex, names.armIndex = indexByName(names.players), indexByName(names.arms)
	s.directory.Store(names)
	return names, nil
}
