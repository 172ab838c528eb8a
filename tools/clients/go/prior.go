package stablemate

import (
	"google.golang.org/protobuf/proto"

	pb "stablemate.example/client/stablematev1"
)

// A Prior is what is believed before any trial. It steers the trials and the best guess, and never
// the guarantee, so it may be partial or wrong. Pairs that the market does not allow are left out.
type Prior struct {
	// Wishes has each player's arms, best first.
	Wishes map[string][]string
	// Means, in place of Wishes, has predicted mean rewards by player and then arm.
	Means map[string]map[string]float64
	// ArmMeans has the arms' predicted means in a two-sided study, also by player and then arm.
	ArmMeans map[string]map[string]float64
}

func (p Prior) isSet() bool { return len(p.Wishes)+len(p.Means)+len(p.ArmMeans) > 0 }

// entries has one for each pair of the prior. The server checks the names.
func (p Prior) entries() (entries []*pb.PriorEntry, err error) {
	if len(p.Wishes) > 0 && len(p.Means) > 0 {
		return nil, invalid("set Prior.Wishes or Prior.Means, not both")
	}
	byPair := map[[2]string]*pb.PriorEntry{}
	add := func(player, arm string) *pb.PriorEntry {
		entry := &pb.PriorEntry{Player: player, Arm: arm}
		entries, byPair[[2]string{player, arm}] = append(entries, entry), entry
		return entry
	}
	for player, wishes := range p.Wishes {
		for i, arm := range wishes {
			add(player, arm).Value = proto.Float64(float64(i + 1))
		}
	}
	for player, row := range p.Means {
		for arm, mean := range row {
			add(player, arm).Value = proto.Float64(mean)
		}
	}
	for player, row := range p.ArmMeans {
		for arm, mean := range row {
			entry := byPair[[2]string{player, arm}]
			if entry == nil {
				entry = add(player, arm)
			}
			entry.ArmValue = proto.Float64(mean)
		}
	}
	return entries, nil
}
