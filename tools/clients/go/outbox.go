package stablemate

import pb "stablemate.example/client/stablematev1"

// mostTrials keeps a report under 3 MiB, even if every trial needs an outcome of its own.
const mostTrials = 40_000

// An outbox gathers rewards of one batch into reports. Each outcome has one
// pair, and grows while that pair's trials come in order.
type outbox struct {
	batch    int64
	twoSided bool
	outcomes []*pb.Outcome
	latest   map[pair]*pb.Outcome
	trials   int
}

func newOutbox(batch int64, study *pb.Study) *outbox {
	return &outbox{batch: batch, twoSided: study.GetSettings().GetTwoSided(), latest: map[pair]*pb.Outcome{}}
}

func (o *outbox) full() bool { return o.trials >= mostTrials }

func (o *outbox) add(s slot, reward Reward) {
	run := o.latest[s.pair]
	if run == nil || run.Matching.AskedBefore[0]+int64(run.Matching.Repeats) != s.index {
		run = &pb.Outcome{Matching: &pb.Matching{
			Players: []int32{s.player}, Arms: []int32{s.arm}, AskedBefore: []int64{s.index},
		}}
		o.outcomes = append(o.outcomes, run)
		o.latest[s.pair] = run
	}
	if reward.missing {
		run.Missing = append(run.Missing, run.Matching.Repeats)
	}
	run.Rewards = append(run.Rewards, reward.player)
	if o.twoSided {
		run.ArmRewards = append(run.ArmRewards, reward.arm)
	}
	run.Matching.Repeats++
	o.trials++
}

// take empties the outbox into a report, or returns nil if it is empty.
func (o *outbox) take() *pb.Report {
	if o.trials == 0 {
		return nil
	}
	report := &pb.Report{BatchId: o.batch, Outcomes: o.outcomes}
	o.outcomes, o.latest, o.trials = nil, map[pair]*pb.Outcome{}, 0
	return report
}

// halves divides a report from an outbox in two, unless it has only one trial.
func halves(report *pb.Report) []*pb.Report {
	runs := report.Outcomes
	if len(runs) == 1 {
		repeats := runs[0].Matching.Repeats
		if repeats == 1 {
			return nil
		}
		runs = []*pb.Outcome{sliceRun(runs[0], 0, repeats/2), sliceRun(runs[0], repeats/2, repeats)}
	}
	return []*pb.Report{
		{BatchId: report.BatchId, Outcomes: runs[:len(runs)/2]},
		{BatchId: report.BatchId, Outcomes: runs[len(runs)/2:]},
	}
}

func sliceRun(run *pb.Outcome, from, to int32) *pb.Outcome {
	m := run.Matching
	part := &pb.Outcome{Rewards: run.Rewards[from:to], Matching: &pb.Matching{
		Players: m.Players, Arms: m.Arms, AskedBefore: []int64{m.AskedBefore[0] + int64(from)}, Repeats: to - from,
	}}
	if run.ArmRewards != nil {
		part.ArmRewards = run.ArmRewards[from:to]
	}
	for _, at := range run.Missing {
		if from <= at && at < to {
			part.Missing = append(part.Missing, at-from)
		}
	}
	return part
}
