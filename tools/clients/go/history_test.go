package stablemate

import (
	"testing"

	"google.golang.org/grpc/codes"
)

func ratings(name string, perPair int) History {
	history := History{Name: name}
	for i := 0; i < 4*perPair; i++ {
		trial := Trial{Player: []string{"ann", "bo"}[i%2], Arm: []string{"north", "south"}[i/2%2]}
		reward, _ := taste(ctx, trial)
		history.Rows = append(history.Rows, Observation{Player: trial.Player, Arm: trial.Arm, Reward: reward})
	}
	return history
}

func TestHistoryIsGivenAtCreationReplacedByNameAndRemoved(t *testing.T) {
	history := ratings("spring", 1)
	history.Rows = append(history.Rows, Observation{Player: "bo", Arm: "north", Reward: Missing()})
	client := startServer(t, "--data-dir", t.TempDir()).client(Options{})
	study := must(client.CreateStudyWithHistory(ctx, "s", market, Settings{}, history))(t)
	first := must(study.Result(ctx))(t)
	wantEqual(t, []any{first.History[0].Name, first.History[0].Rewards}, []any{"spring", int64(4)})

	wantLine(t, must(study.Observe(ctx, ratings("spring", 20)))(t).Lines, `"spring" is replaced`)
	wantError(t, errorOf(study.Observe(ctx, ratings("copy", 20))), codes.AlreadyExists, `"spring"`)
	wantLine(t, must(study.Observe(ctx, ratings("grown", 100)))(t).Warnings, "count twice")
	wantEqual(t, must(study.Result(ctx))(t).Certified, true)

	must(study.RemoveHistory(ctx, "grown"))(t)
	wantLine(t, must(study.RemoveHistory(ctx, "grown"))(t).Warnings, `has no history "grown"`)
	wantEqual(t, must(study.Progress(ctx))(t).HistoryRewards, 80)
}

func TestBadHistoryIsNamedAndChangesNothing(t *testing.T) {
	study := startStudy(t, Settings{})
	wantEqual(t, must(study.Result(ctx))(t).CertifiedTolerance, nil)
	for text, row := range map[string]Observation{
		`no player "cy"`:      {Player: "cy", Arm: "north", Reward: Value(1)},
		"7":                   {Player: "ann", Arm: "north", Reward: Value(7)},
		"Rows[4] needs Value": {Player: "ann", Arm: "north"},
		"not two-sided":       {Player: "ann", Arm: "north", Reward: Values(1, 1)},
		"not UTF-8":           {Player: "Ren\xe9", Arm: "north", Reward: Value(1)},
	} {
		history := History{Rows: append(ratings("", 1).Rows, row)}
		wantError(t, errorOf(study.Observe(ctx, history)), codes.InvalidArgument, text)
	}
	var own History
	wantError(t, errorOf(study.Observe(ctx, own)), codes.InvalidArgument, "has no reward")
	answers := answered(must(study.Ask(ctx))(t))
	must(study.Tell(ctx, answers))(t)
	for _, a := range answers {
		own.Rows = append(own.Rows, Observation{a.Trial.Player, a.Trial.Arm, a.Reward, a.Trial.Batch, a.Trial.Index})
	}
	wantError(t, errorOf(study.Observe(ctx, own)), codes.AlreadyExists, "own answers")
	wantEqual(t, must(study.Result(ctx))(t).History, nil)
}

func TestHistoryAloneIsAssessedEvenIfItOutgrowsAMessage(t *testing.T) {
	client := startClient(t)
	few := must(client.Assess(ctx, market, Settings{}, ratings("", 3), WithEstimates))(t)
	wantEqual(t, []any{few.Certified, len(few.Estimates), len(few.HelpfulTrials) > 0}, []any{false, 4, true})
	wantError(t, errorOf(client.Assess(ctx, market, Settings{}, History{})), codes.InvalidArgument, "reward")

	long := ratings("", 100)
	for i, row := range long.Rows {
		long.Rows[i].Reward = Values(row.Reward.player, 0.5)
	}
	for i := 0; i < 250_000; i++ {
		long.Rows = append(long.Rows, Observation{Player: "bo", Arm: "north", Reward: Values(1, 1)})
	}
	many := must(client.Assess(ctx, market, Settings{TwoSided: true}, long))(t)
	wantEqual(t, many.Matching, answer)
	wantEqual(t, []any{many.Progress.HistoryRewards, *many.CertifiedTolerance}, []any{int64(250_400), 0.0})
}
