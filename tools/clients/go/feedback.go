package stablemate

import (
	"context"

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
}

// Ask returns the open batch's unanswered trials, as matchings, for the named
// players or else for all. There are none once the study has stopped.
func (s *Study) Ask(ctx context.Context, players ...string) ([][]Trial, error) {
	names, err := s.describe(ctx)
	if err != nil {
		return nil, err
	}
	var asked [][]Trial
	request := &pb.AskRequest{StudyId: s.id, Players: players}
	for {
		page, err := unary(ctx, s.client, s.client.stub.Ask, request)
		if err != nil {
			return nil, err
		}
		matchings, err := names.matchings(page.Batch)
		if err != nil {
			return nil, err
		}
		for _, slots := range matchings {
			asked = append(asked, names.trials(page.Batch.Id, slots))
		}
		if request.PageToken = page.NextPageToken; request.PageToken == "" {
			return asked, nil
		}
	}
}

// Tell reports rewards for any trials from Ask. Telling the same twice is safe.
// After an error, the receipt counts what was taken before it.
func (s *Study) Tell(ctx context.Context, answers []Answer) (Receipt, error) {
	var total Receipt
	names, err := s.describe(ctx)
	if err != nil {
		return total, err
	}
	outboxes, err := gather(names, answers)
	if err != nil {
		return total, err
	}
	for _, box := range outboxes {
		response, err := unary(ctx, s.client, s.client.stub.Tell, &pb.TellRequest{StudyId: s.id, Report: box.take()})
		if err != nil {
			return total, err
		}
		total.Accepted += response.Receipt.GetAccepted()
		total.Duplicates += response.Receipt.GetDuplicates()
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
