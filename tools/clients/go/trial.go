package stablemate

import (
	"fmt"
	"math"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"

	pb "stablemate.example/client/stablematev1"
)

// A Trial is one meeting of a player and an arm. It is plain data, so it can be stored.
type Trial struct {
	Batch  int64
	Player string
	Arm    string
	// Index counts this pair's trials from 0, or from its rewards in the history given at creation.
	Index int64
}

func (t Trial) String() string {
	return fmt.Sprintf("trial %d of %q with %q", t.Index, t.Player, t.Arm)
}

// A Reward is what a trial gave. The zero value is refused, so that a reward
// that was never set cannot count as 0.
type Reward struct {
	player, arm float64
	sides       int
	missing     bool
}

// Value is the player's reward in a one-sided study.
func Value(player float64) Reward { return Reward{player: player, sides: 1} }

// Values are both rewards in a two-sided study.
func Values(player, arm float64) Reward { return Reward{player: player, arm: arm, sides: 2} }

// Missing says that a trial will never give a reward. The pair is asked again later.
func Missing() Reward { return Reward{missing: true} }

// A slot is a trial as the protocol names it.
type slot struct {
	pair
	index int64
}

type pair struct{ player, arm int32 }

// A description is a study's names and its rules for rewards.
type description struct {
	study         *pb.Study
	players, arms []string
}

// isSameStudy tells a study from an earlier one of the same id.
func isSameStudy(a, b *pb.Study) bool { return proto.Equal(a.GetCreateTime(), b.GetCreateTime()) }

func (d *description) add(part *pb.Description) {
	if d.study == nil {
		d.study = part.GetStudy()
	}
	d.players = append(d.players, part.GetPlayers()...)
	d.arms = append(d.arms, part.GetArms()...)
}

// matchings lists a batch's matchings, once for each repeat.
func (d *description) matchings(batch *pb.Batch) ([][]slot, error) {
	var all [][]slot
	for _, m := range batch.GetMatchings() {
		if !d.covers(m) {
			return nil, errorf(codes.Internal, "batch %d does not fit the study's description", batch.Id)
		}
		for repeat := int64(0); repeat < int64(m.Repeats); repeat++ {
			slots := make([]slot, len(m.Players))
			for i := range slots {
				slots[i] = slot{pair{m.Players[i], m.Arms[i]}, m.AskedBefore[i] + repeat}
			}
			all = append(all, slots)
		}
	}
	return all, nil
}

func (d *description) covers(m *pb.Matching) bool {
	if len(m.Arms) != len(m.Players) || len(m.AskedBefore) != len(m.Players) {
		return false
	}
	for i := range m.Players {
		if uint(m.Players[i]) >= uint(len(d.players)) || uint(m.Arms[i]) >= uint(len(d.arms)) {
			return false
		}
	}
	return true
}

func (d *description) trials(batch int64, slots []slot) []Trial {
	trials := make([]Trial, len(slots))
	for i, s := range slots {
		trials[i] = d.trial(batch, s)
	}
	return trials
}

func (d *description) trial(batch int64, s slot) Trial {
	return Trial{Batch: batch, Player: d.players[s.player], Arm: d.arms[s.arm], Index: s.index}
}

// check fails if the server would refuse the reward.
func (d *description) check(trial Trial, reward Reward) error {
	settings := d.study.GetSettings()
	switch {
	case reward.missing:
		return nil
	case settings.GetTwoSided() && reward.sides != 2:
		return invalid("%v: a two-sided study needs Values or Missing", trial)
	case !settings.GetTwoSided() && reward.sides != 1:
		return invalid("%v: a one-sided study needs Value or Missing", trial)
	}
	bounds := d.study.GetAcceptedRewards()
	if bounds == nil { // A server of release 0.1 states at most the range.
		bounds = settings.GetRewardRange()
	}
	for side, value := range []float64{reward.player, reward.arm}[:reward.sides] {
		whose := [...]string{"player", "arm"}[side]
		if math.IsNaN(value) || math.IsInf(value, 0) {
			return invalid("%v: the %s's reward is %v, not a finite number", trial, whose, value)
		}
		if bounds != nil && (value < bounds.Low || value > bounds.High) {
			return invalid("%v: the %s's reward is %v, outside [%v, %v]", trial, whose, value, bounds.Low, bounds.High)
		}
	}
	return nil
}
