package stablemate

import (
	"math"
	"testing"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/proto"

	pb "stablemate.example/client/stablematev1"
)

// playUCB is a whole learner, with nothing but the generated stubs.
func playUCB(t *testing.T, environment pb.EnvironmentServiceClient, problem *pb.Problem) *pb.Score {
	start := must(environment.Reset(ctx, &pb.ResetRequest{Problem: problem}))(t)
	arms := len(start.Market.Arms)
	pairs := len(start.Market.Players) * arms
	counts, sums, index := make([]float64, pairs), make([]float64, pairs), make([]float64, pairs)
	for round := 1.0; round <= float64(problem.Horizon); round++ {
		for pair, n := range counts {
			index[pair] = math.Inf(1)
			if n > 0 {
				index[pair] = sums[pair]/n + math.Sqrt(1.5*math.Log(round)/n)
			}
		}
		move := &pb.Move{Kind: &pb.Move_Scores{Scores: &pb.ScoreTables{Players: index}}}
		step := &pb.StepRequest{EpisodeId: start.EpisodeId, Moves: []*pb.Move{move}}
		met := must(environment.Step(ctx, step))(t).Outcomes[0]
		for player, arm := range met.Arms {
			if arm >= 0 {
				counts[player*arms+int(arm)]++
				sums[player*arms+int(arm)] += met.Rewards[player]
			}
		}
	}
	return must(environment.Declare(ctx, &pb.DeclareRequest{EpisodeId: start.EpisodeId}))(t).Score
}

func TestALearnerInGoScoresExactlyAsTheBuiltInOne(t *testing.T) {
	address := start(t, "environment").address
	connection := must(grpc.NewClient(address, grpc.WithTransportCredentials(insecure.NewCredentials())))(t)
	defer connection.Close()
	environment := pb.NewEnvironmentServiceClient(connection)
	for seed, family := range []*pb.Family{
		{Name: "fixed-gap", Players: 5},
		{Name: "correlated", Players: 7, Arms: proto.Int32(3), Capacity: proto.Int32(2)},
	} {
		problem := &pb.Problem{Family: family, Horizon: 500, Seed: uint64(seed)}
		builtIn := must(environment.RunLearner(ctx, &pb.RunLearnerRequest{Problem: problem, Learner: "ucb"}))(t).Score
		if ours := playUCB(t, environment, problem); !proto.Equal(ours, builtIn) || ours.Matchings != 500 {
			t.Fatalf("got %v, want %v", ours, builtIn)
		}
	}
}
