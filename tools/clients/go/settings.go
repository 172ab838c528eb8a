package stablemate

import pb "stablemate.example/client/stablematev1"

// An Algorithm is how a study chooses matchings and when it stops.
type Algorithm = pb.Algorithm

// The algorithms. Certified is the default. Budgeted spends MaxMatchings on the best answer.
const (
	Certified   = pb.Algorithm_ALGORITHM_CERTIFIED
	Budgeted    = pb.Algorithm_ALGORITHM_BUDGETED
	Naive       = pb.Algorithm_ALGORITHM_NAIVE
	Uniform     = pb.Algorithm_ALGORITHM_UNIFORM
	Elimination = pb.Algorithm_ALGORITHM_ELIMINATION
	Improved    = pb.Algorithm_ALGORITHM_IMPROVED
	Adaptive    = pb.Algorithm_ALGORITHM_ADAPTIVE
)

// Settings say what a study promises and may spend. A zero takes the server's default.
type Settings struct {
	Algorithm Algorithm
	// Delta is the allowed probability of a wrong answer.
	Delta float64
	// MinGap is the least difference between two means of one agent; for Naive only.
	MinGap float64
	// RewardRange is the least and the greatest reward; 0 and 1 by default.
	RewardRange [2]float64
	// NoiseSD is the sub-Gaussian scale of unbounded rewards, in place of a range.
	NoiseSD float64
	// Tolerance is the size of difference that need not be resolved.
	Tolerance float64
	// MaxMatchings is the budget.
	MaxMatchings int64
	// TwoSided says that the arms give rewards too, and their rankings are learned.
	TwoSided bool
	// MaxBatchMatchings is the most matchings in one batch.
	MaxBatchMatchings int64
	// BatchGrowth is each batch's size as a fraction of all the matchings before it.
	BatchGrowth float64
	// NoiseSDAuto says that rewards are Gaussian with an unknown spread, in place of a range or NoiseSD.
	NoiseSDAuto bool
	// Minimize says that rewards are costs, so that lower is better, on both sides.
	Minimize bool
	// SeatEveryone gives idle players their best free arm; for Certified only.
	SeatEveryone bool
	// StudySeed is the seed of the model's random draws.
	StudySeed int64
	// StayClose is the share of matchings that are the best guess; the others stay near it. For Certified only.
	// 0 turns it off; for the command line's 0, give a tiny share.
	StayClose float64
}

func (s Settings) message() (*pb.Settings, error) {
	message := &pb.Settings{
		Algorithm:         s.Algorithm,
		Delta:             unlessZero(s.Delta),
		MinGap:            unlessZero(s.MinGap),
		Tolerance:         s.Tolerance,
		MaxMatchings:      unlessZero(s.MaxMatchings),
		TwoSided:          s.TwoSided,
		MaxBatchMatchings: s.MaxBatchMatchings,
		BatchGrowth:       unlessZero(s.BatchGrowth),
		Minimize:          s.Minimize,
		SeatEveryone:      s.SeatEveryone,
		StudySeed:         s.StudySeed,
		StayClose:         unlessZero(s.StayClose),
	}
	hasRange := s.RewardRange != [2]float64{}
	switch {
	case hasRange && s.NoiseSD != 0:
		return nil, invalid("set RewardRange or NoiseSD, not both")
	case s.NoiseSDAuto && (hasRange || s.NoiseSD != 0):
		return nil, invalid("set NoiseSDAuto without RewardRange or NoiseSD")
	case s.NoiseSDAuto:
		message.Noise = &pb.Settings_NoiseSdAuto{NoiseSdAuto: true}
	case hasRange:
		message.Noise = &pb.Settings_RewardRange{RewardRange: &pb.RewardRange{Low: s.RewardRange[0], High: s.RewardRange[1]}}
	case s.NoiseSD != 0:
		message.Noise = &pb.Settings_NoiseSd{NoiseSd: s.NoiseSD}
	}
	return message, nil
}

func unlessZero[T int64 | float64](value T) *T {
	if value == 0 {
		return nil
	}
	return &value
}
