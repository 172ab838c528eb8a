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
