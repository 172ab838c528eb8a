package stablemate

import (
	"math"
	"unicode/utf8"

	"google.golang.org/protobuf/proto"

	pb "stablemate.example/client/stablematev1"
)

// A Market says who may be matched with whom, and what the arms think of the players.
type Market struct {
	Arms []Arm
	// Capacities says how many players an arm holds; 1 for an arm that is left out.
	Capacities map[string]int
	// Players lists everyone; by default those in the rankings, in order of first appearance.
	Players []string
	// Prior is optional. An update without one keeps the study's.
	Prior Prior
}

// An Arm has a name and its allowed players, best first.
type Arm struct {
	Name    string
	Ranking []string
}

// parts divides the market among messages. Even an empty one has a part,
// since an update without any keeps the market.
func (m Market) parts() ([]*pb.Market, error) {
	players, arms, err := m.indexed()
	if err != nil {
		return nil, err
	}
	var parts splitter[pb.Market]
	parts.next(0).PriorIsRanks = len(m.Prior.Wishes) > 0
	for _, player := range players {
		if !utf8.ValidString(player) {
			return nil, invalid("the player's name %q is not UTF-8", player)
		}
		part := parts.next(len(player))
		part.Players = append(part.Players, player)
	}
	for _, arm := range arms {
		if !utf8.ValidString(arm.Name) {
			return nil, invalid("the arm's name %q is not UTF-8", arm.Name)
		}
		part := parts.next(proto.Size(arm))
		part.Arms = append(part.Arms, arm)
	}
	return parts.all, nil
}

// indexed gives rankings as indices, since one arm's names alone could outgrow a message.
func (m Market) indexed() (players []string, arms []*pb.Arm, err error) {
	players = append(players, m.Players...)
	indices := indexByName(players)
	armsByName := make(map[string]*pb.Arm, len(m.Arms))
	for _, arm := range m.Arms {
		message := &pb.Arm{Name: arm.Name}
		for _, player := range arm.Ranking {
			if _, known := indices[player]; !known {
				if len(m.Players) > 0 {
					return nil, nil, invalid("arm %q ranks %q, who is not in Players", arm.Name, player)
				}
				indices[player] = int32(len(players))
				players = append(players, player)
			}
			message.RankingIndices = append(message.RankingIndices, indices[player])
		}
		arms = append(arms, message)
		armsByName[arm.Name] = message
	}
	for name, capacity := range m.Capacities {
		if armsByName[name] == nil {
			return nil, nil, invalid("Capacities names %q, which is not in Arms", name)
		}
		if capacity < 0 || capacity > math.MaxInt32 {
			return nil, nil, invalid("the capacity of %q is %d, not from 0 to %d", name, capacity, math.MaxInt32)
		}
		armsByName[name].Capacity = proto.Int32(int32(capacity))
	}
	return players, arms, m.Prior.addTo(arms, indices)
}

func indexByName(names []string) map[string]int32 {
	indices := make(map[string]int32, len(names))
	for index, name := range names {
		indices[name] = int32(index)
	}
	return indices
}
