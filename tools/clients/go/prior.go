package stablemate

import (
	"math"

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

func (p Prior) addTo(arms []*pb.Arm, players map[string]int32) error {
	field, rows := "Means", p.Means
	if len(p.Wishes) > 0 {
		if len(p.Means) > 0 {
			return invalid("set Prior.Wishes or Prior.Means, not both")
		}
		field, rows = "Wishes", make(map[string]map[string]float64, len(p.Wishes))
	}
	for player, wishes := range p.Wishes {
		rows[player] = make(map[string]float64, len(wishes))
		for i, arm := range wishes {
			if rows[player][arm] != 0 {
				return invalid("Prior.Wishes of %q has %q twice", player, arm)
			}
			rows[player][arm] = float64(i + 1)
		}
	}
	own, err := byArm(field, rows, arms, players)
	if err != nil {
		return err
	}
	theirs, err := byArm("ArmMeans", p.ArmMeans, arms, players)
	if err != nil {
		return err
	}
	for _, arm := range arms {
		arm.Prior = aligned(own[arm.Name], arm.RankingIndices)
		arm.ArmPrior = aligned(theirs[arm.Name], arm.RankingIndices)
	}
	return nil
}

// byArm turns values by player and arm into values by arm and player's index.
func byArm(
	field string, rows map[string]map[string]float64, arms []*pb.Arm, players map[string]int32,
) (map[string]map[int32]float64, error) {
	columns := make(map[string]map[int32]float64, len(arms))
	for _, arm := range arms {
		columns[arm.Name] = map[int32]float64{}
	}
	for player, row := range rows {
		index, known := players[player]
		if !known {
			return nil, invalid("Prior.%s names %q, who is not a player", field, player)
		}
		for arm, value := range row {
			if columns[arm] == nil {
				return nil, invalid("Prior.%s of %q has %q, which is not in Arms", field, player, arm)
			}
			columns[arm][index] = value
		}
	}
	return columns, nil
}

// aligned lists an arm's values in the order of its ranking, with NaN for none.
func aligned(column map[int32]float64, ranking []int32) (values []float64) {
	if len(column) == 0 {
		return nil
	}
	for _, player := range ranking {
		value, known := column[player]
		if !known {
			value = math.NaN()
		}
		values = append(values, value)
	}
	return values
}
