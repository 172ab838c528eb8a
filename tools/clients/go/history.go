package stablemate

import (
	"context"
	"unicode/utf8"

	"google.golang.org/protobuf/proto"

	pb "stablemate.example/client/stablematev1"
)

// entryRows lets one pair's rows span messages.
const entryRows = 10_000

// A History is a set of rewards that no batch asked for.
type History struct {
	// Name is "history" if empty. A set replaces the study's set of the same name.
	Name string
	Rows []Observation
}

// An Observation is a row of history. One whose reward is Missing is left out.
type Observation struct {
	Player, Arm string
	Reward      Reward
	// Batch and Index are optional: those of the Trial that gave the reward. With
	// them, a study can refuse its own rewards, which would count twice.
	Batch, Index int64
}

// Observe adds a history set, or replaces the one of the same name.
func (s *Study) Observe(ctx context.Context, history History) (*pb.Change, error) {
	return s.observe(ctx, history, false)
}

// RemoveHistory removes the history set of this name.
func (s *Study) RemoveHistory(ctx context.Context, name string) (*pb.Change, error) {
	return s.observe(ctx, History{Name: name}, true)
}

func (s *Study) observe(ctx context.Context, history History, remove bool) (*pb.Change, error) {
	parts, err := history.parts()
	if err != nil {
		return nil, err
	}
	requests := []*pb.ObserveRequest{{StudyId: s.id, Remove: remove, History: parts[0]}}
	for _, part := range parts[1:] {
		requests = append(requests, &pb.ObserveRequest{History: part})
	}
	requests[len(requests)-1].Complete = true
	var response pb.ObserveResponse
	err = transfer(ctx, s.client, s.client.stub.Observe, requests, &response)
	return response.Change, err
}

// Assess returns the result that a history alone supports. It creates no study.
func (c *Client) Assess(
	ctx context.Context, market Market, settings Settings, history History, details ...Detail,
) (*Result, error) {
	parts, err := studyParts(market, settings, history)
	if err != nil {
		return nil, err
	}
	var requests []*pb.AssessRequest
	for _, part := range parts {
		requests = append(requests, &pb.AssessRequest{
			Market: part.Market, Settings: part.Settings, History: part.History, Complete: part.Complete,
		})
	}
	requests[0].IncludeComparisons, requests[0].IncludeEstimates, _ = wanted(details)
	var response pb.AssessResponse
	if err := transfer(ctx, c, c.stub.Assess, requests, &response); err != nil {
		return nil, err
	}
	return newResult(response.Result, StopHistoryTooShort), nil
}

// parts divides the history among messages. The first has the name.
func (h History) parts() ([]*pb.History, error) {
	if !utf8.ValidString(h.Name) {
		return nil, invalid("the history's name %q is not UTF-8", h.Name)
	}
	entries, err := h.byPair()
	if err != nil {
		return nil, err
	}
	var parts splitter[pb.History]
	parts.next(len(h.Name)).Name = h.Name
	for _, entry := range entries {
		part := parts.next(proto.Size(entry))
		part.Pairs = append(part.Pairs, entry)
	}
	return parts.all, nil
}

// byPair gathers the rows, so that the names are not sent with each.
func (h History) byPair() (entries []*pb.PairRewards, err error) {
	latest := map[[2]string]*pb.PairRewards{}
	for i, row := range h.Rows {
		switch {
		case row.Reward.missing:
			continue
		case row.Reward.sides == 0:
			return nil, invalid("the history's Rows[%d] needs Value, Values or Missing", i)
		case !utf8.ValidString(row.Player) || !utf8.ValidString(row.Arm):
			return nil, invalid("the history's Rows[%d] has a name that is not UTF-8", i)
		}
		names := [2]string{row.Player, row.Arm}
		entry := latest[names]
		if entry == nil || len(entry.Rewards) == entryRows {
			entry = &pb.PairRewards{Player: row.Player, Arm: row.Arm}
			entries, latest[names] = append(entries, entry), entry
		}
		entry.Rewards = append(entry.Rewards, row.Reward.player)
		if row.Reward.sides == 2 {
			entry.ArmRewards = append(entry.ArmRewards, row.Reward.arm)
		}
		entry.BatchIds, entry.Trials = append(entry.BatchIds, row.Batch), append(entry.Trials, row.Index)
	}
	return entries, nil
}
