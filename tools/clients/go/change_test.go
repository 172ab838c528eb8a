package stablemate

import (
	"context"
	"testing"

	"google.golang.org/grpc/codes"
	"google.golang.org/protobuf/proto"
)

var withCy = Market{Arms: []Arm{
	{"north", []string{"cy", "ann", "bo"}}, {"south", []string{"bo", "ann"}}, {"west", []string{"cy"}},
}}

func TestAnswersOfAnyBatchAreReplacedOrWithdrawnAndChangesAreListed(t *testing.T) {
	study := startStoredStudy(t, Options{})
	var fixes []Answer
	for _, reward := range []Reward{Value(0.5), Missing()} {
		answers := answered(must(study.Ask(ctx))(t))
		must(study.Tell(ctx, answers))(t)
		fixes = append(fixes, Answer{answers[0].Trial, reward})
	}
	wantError(t, errorOf(study.Tell(ctx, fixes)), codes.AlreadyExists, "")
	receipt := must(study.Correct(ctx, fixes))(t)
	wantEqual(t, []int64{receipt.Corrected, must(study.Progress(ctx))(t).MissingRewards}, []int64{2, 1})
	wantEqual(t, must(study.Correct(ctx, fixes))(t), Receipt{Duplicates: 2})
	fixes[0].Trial.Index = 999
	wantError(t, errorOf(study.Correct(ctx, fixes)), codes.InvalidArgument, "999")

	changes := must(study.Changes(ctx))(t)
	wantEqual(t, append(changes[0].Lines, changes[1].Lines...), receipt.Change.Lines)
}

func TestAdvancingTwiceClosesOneBatchWhoseStragglersComeLate(t *testing.T) {
	study := startStudy(t, Settings{})
	answers := answered(must(study.Ask(ctx))(t))
	wantLine(t, must(study.Advance(ctx, 1))(t).Lines, "batch 1 has closed")
	wantEqual(t, must(study.Advance(ctx, 1))(t).Lines, nil)
	wantError(t, errorOf(study.Advance(ctx, 3)), codes.InvalidArgument, "the open batch is 2")
	receipt := must(study.Tell(ctx, answers))(t)
	wantEqual(t, receipt.Late, true)
	wantLine(t, receipt.Change.Lines, "late reward")
}

func TestAskAndTellNoticeThoseWhomAnotherCallersUpdateAdds(t *testing.T) {
	study := startStudy(t, Settings{})
	asker, teller := must(study.client.OpenStudy(ctx, "s"))(t), must(study.client.OpenStudy(ctx, "s"))(t)
	must(asker.Ask(ctx))(t)
	must(teller.Ask(ctx))(t)
	for _, dryRun := range []bool{true, false} {
		wantLine(t, must(study.Update(ctx, Update{Market: &withCy, DryRun: dryRun}))(t).Lines, `"cy"`)
	}
	wantEqual(t, must(teller.Tell(ctx, answered(must(asker.Ask(ctx, "cy"))(t))))(t).Accepted > 0, true)
}

func TestUpdateMaySetOnlyTheToleranceButNotHalfAMarket(t *testing.T) {
	study, zero := startStudy(t, Settings{Tolerance: 0.1}), proto.Float64(0)
	for text, update := range map[string]Update{
		"needs a market, a tolerance or both": {},
		"not in Arms":                         {Market: &Market{Capacities: map[string]int{"north": 2}}},
		"arm":                                 {Market: &Market{}, Tolerance: zero},
	} {
		wantError(t, errorOf(study.Update(ctx, update)), codes.InvalidArgument, text)
	}
	wantLine(t, must(study.Update(ctx, Update{Tolerance: zero}))(t).Lines, "from 0.1 to 0")
}

func TestRunLivesThroughUpdatesWithNoTimeToRetry(t *testing.T) {
	for _, options := range [][]RunOption{nil, {InPool(Lease{})}} {
		study := startStoredStudy(t, Options{RetryFor: -1})
		measure, measured := counted(t, taste, func(trials int) {
			if trials < 18 && trials%3 == 2 {
				must(study.Update(ctx, Update{Market: []*Market{&withCy, &market}[trials%2]}))(t)
			}
		})
		result := must(study.Run(ctx, measure, options...))(t)
		wantEqual(t, result.Matching, answer)
		wantEqual(t, result.Progress.Rewards+result.Progress.HistoryRewards, int64(len(measured)))
		servedCy := false
		for trial := range measured {
			servedCy = servedCy || trial.Player == "cy"
		}
		wantEqual(t, servedCy && result.Progress.HistoryRewards >= 6, true)
	}
}

func TestLastRewardsArriveEvenIfTheStudyStopsWithoutThemAndAnotherToldOne(t *testing.T) {
	roomy := Market{Arms: market.Arms, Capacities: map[string]int{"north": 2, "south": 2}}
	study := must(startClient(t).CreateStudy(ctx, "s", roomy, Settings{MaxMatchings: 2}))(t)
	must(study.Tell(ctx, answered(must(study.Ask(ctx))(t)[1:])))(t)
	result := must(study.RunMatchings(ctx, func(ctx context.Context, trials []Trial) ([]Reward, error) {
		must(study.Tell(ctx, []Answer{{trials[0], Value(0.5)}}))(t)
		return []Reward{Value(1), Value(1)}, errorOf(study.Advance(ctx, 1))
	}))(t)
	wantEqual(t, []int64{result.Progress.Rewards, result.Progress.HistoryRewards}, []int64{3, 1})
}
