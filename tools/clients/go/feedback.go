package stablemate

import (
	"context"

	"google.golang.org/protobuf/proto"

	pb "stablemate.example/client/stablematev1"
)

// An Answer is a trial from Ask with its reward.
type Answer struct {
	Trial  Trial
	Reward Reward
}

// A Receipt counts the trials that were answered for the first time, and those
// that already had the same answer.
type Receipt struct {
	Accepted, Duplicates int64
	// Corrected counts the trials whose answer Correct replaced.
	Corrected int64
	// Late says that some rewards came after their batch had closed, and so count as history.
	Late bool
	// Change is set if an answer was corrected, or came late.
	Change *pb.Change
}

func (r *Receipt) add(response *pb.TellResponse) {
	r.Accepted += response.Receipt.GetAccepted()
	r.Duplicates += response.Receipt.GetDuplicates()
	r.Corrected += response.Receipt.GetCorrected()
	r.Late = r.Late || response.Receipt.GetLate()
	if r.Change == nil {
		r.Change = response.Change
	} else if response.Change != nil {
		proto.Merge(r.Change, response.Change)
	}
}

// Ask returns the open batch's unanswered trials, as matchings, for the named
// players or else for all. There are none once the study has stopped.
func (s *Study) Ask(ctx context.Context, players ...string) ([][]Trial, error) {
	return s.ask(ctx, &pb.AskRequest{StudyId: s.id, Players: players})
}

func (s *Study) ask(ctx context.Context, request *pb.AskRequest) ([][]Trial, error) {
	var parts []*pb.Batch
	for {
		page, err := unary(ctx, s.client, s.client.stub.Ask, request)
		if err != nil {
			return nil, err
		}
		parts = append(parts, page.Batch)
		if request.PageToken = page.NextPageToken; request.PageToken == "" {
			break
		}
	}
	// The names come second, so that they include whoever has just joined.
	names, err := s.describe(ctx)
	if err != nil {
		return nil, err
	}
	if request.Lease != nil && isFromFirstRelease(names.study) {
		return nil, tooOld("a lease")
	}
	var asked [][]Trial
	for _, part := range parts {
		matchings, err := names.matchings(part)
		if err != nil {
			return nil, err
		}
		for _, slots := range matchings {
			asked = append(asked, names.trials(part.Id, slots))
		}
	}
	return asked, nil
}

// Tell reports rewards for any trials from Ask. Telling the same twice is safe.
// After an error, the receipt counts what was taken before it.
func (s *Study) Tell(ctx context.Context, answers []Answer) (Receipt, error) {
	return s.tell(ctx, answers, false)
}

// Correct is like Tell, but replaces earlier answers, in any batch. Missing withdraws one.
func (s *Study) Correct(ctx context.Context, answers []Answer) (Receipt, error) {
	return s.tell(ctx, answers, true)
}

func (s *Study) tell(ctx context.Context, answers []Answer, correct bool) (Receipt, error) {
	var total Receipt
	names, err := s.describe(ctx)
	if err != nil {
		return total, err
	}
	if correct && isFromFirstRelease(names.study) {
		return total, tooOld("corrections")
	}
	outboxes, err := gather(names, answers)
	if err != nil {
		return total, err
	}
	for _, box := range outboxes {
		request := &pb.TellRequest{StudyId: s.id, Report: box.take(), Correct: correct}
		response, err := unary(ctx, s.client, s.client.stub.Tell, request)
		if err != nil {
			return total, err
		}
		total.add(response)
	}
	return total, nil
}

// gather checks the answers, and sorts them into one outbox for each report.
func gather(names *directory, answers []Answer) ([]*outbox, error) {
	var outboxes []*outbox
	var box *outbox
	for _, answer := range answers {
		trial := answer.Trial
		player, known := names.playerIndex[trial.Player]
		if !known {
			return nil, invalid("%v: the study has no such player", trial)
		}
		arm, known := names.armIndex[trial.Arm]
		if !known {
			return nil, invalid("%v: the study has no such arm", trial)
		}
		if err := names.check(trial, answer.Reward); err != nil {
			return nil, err
		}
		if box == nil || box.batch != trial.Batch || box.full() {
			box = newOutbox(trial.Batch, names.study)
			outboxes = append(outboxes, box)
		}
		box.add(slot{pair{player, arm}, trial.Index}, answer.Reward)
	}
	return outboxes, nil
}
