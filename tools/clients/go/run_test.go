package stablemate

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
)

func always(reward Reward) MeasureFunc {
	return func(context.Context, Trial) (Reward, error) { return reward, nil }
}

func TestFaultReachesTheCallerAfterEarlierRewardsAreDelivered(t *testing.T) {
	for text, fault := range map[string]MeasureFunc{
		"the rig broke":        func(context.Context, Trial) (Reward, error) { return Reward{}, errBroken },
		"a panic":              func(context.Context, Trial) (Reward, error) { panic("a panic") },
		"is NaN":               always(Value(math.NaN())),
		"is 7, outside [0, 1]": always(Value(7)),
		"needs Value":          always(Reward{}),
	} {
		t.Run(text, func(t *testing.T) {
			study := startStudy(t, longBatch)
			before, calls := pending(t, study), 0
			var err error
			defer func() {
				if got := fmt.Sprint(err, recover()); !strings.Contains(got, text) {
					t.Errorf("got %s", got)
				}
				wantEqual(t, pending(t, study), before-5)
			}()
			_, err = study.Run(ctx, func(ctx context.Context, trial Trial) (Reward, error) {
				if calls++; calls > 5 {
					return fault(ctx, trial)
				}
				return taste(ctx, trial)
			})
		})
	}
}

func TestRewardsAreKeptWhileTheServerIsAway(t *testing.T) {
	server := startServer(t, "--data-dir", t.TempDir())
	study := must(server.client(Options{RetryFor: -1}).CreateStudy(ctx, "s", market, longBatch))(t)
	measure, measured := counted(t, taste, func(trials int) {
		if trials == 5 {
			server.kill()
		}
	})
	wantError(t, errorOf(study.Run(ctx, measure)), codes.Unavailable, "gave up on "+server.address)
	server.restart()
	eventually(t, func() bool { return errorOf(study.Progress(ctx)) == nil })
	result := must(study.Run(ctx, measure))(t)
	wantEqual(t, result.Progress.Rewards, int64(len(measured)))
}

func TestSlowTrialIsReportedAtOnceAndCancellingDeliversTheRest(t *testing.T) {
	study := startStudy(t, longBatch)
	before := pending(t, study)
	cancellable, cancel := context.WithCancel(ctx)
	defer cancel()
	measure, _ := counted(t, taste, func(trials int) {
		switch trials {
		case 0:
			time.Sleep(2 * reportEvery)
		case 1:
			eventually(t, func() bool { return pending(t, study) == before-1 })
		case 3:
			cancel()
		}
	})
	wantEqual(t, errorOf(study.Run(cancellable, measure)), context.Canceled)
	wantEqual(t, pending(t, study), before-4)
}

func TestClosingTheClientEndsARunThatIsWaiting(t *testing.T) {
	study := startStudy(t, longBatch)
	before := pending(t, study)
	ended := make(chan error, 1)
	go func() { ended <- errorOf(study.Run(ctx, taste, ForPlayers("ann"))) }()
	eventually(t, func() bool { return pending(t, study) == before/2 })
	wantError(t, errorOf(study.Run(ctx, taste)), codes.FailedPrecondition, "is running")
	wantEqual(t, study.client.Close(), nil)
	wantError(t, <-ended, codes.Canceled, "closing")
}

func TestOneBadRewardInAMatchingDoesNotCostTheOther(t *testing.T) {
	study := startStudy(t, longBatch)
	before := pending(t, study)
	run := func(rewards ...Reward) error {
		return errorOf(study.RunMatchings(ctx, func(context.Context, []Trial) ([]Reward, error) { return rewards, nil }))
	}
	wantError(t, run(Value(1)), codes.InvalidArgument, "1 rewards for 2 trials")
	wantError(t, run(Value(math.Inf(1)), Value(1)), codes.InvalidArgument, "trial 0 of")
	wantEqual(t, pending(t, study), before-1)
}

func TestTwoSidedRewardsWithSomeMissing(t *testing.T) {
	study := startStudy(t, Settings{TwoSided: true, RewardRange: [2]float64{1, 9}})
	wantError(t, errorOf(study.Run(ctx, always(Value(5)))), codes.InvalidArgument, "needs Values")
	worth := map[string]float64{"north": 8, "south": 2, "bo": 7, "ann": 3}
	result := must(study.Run(ctx, func(_ context.Context, trial Trial) (Reward, error) {
		if trial.Index == 0 {
			return Missing(), nil
		}
		return Values(worth[trial.Arm], worth[trial.Player]), nil
	}))(t)
	wantEqual(t, result.Matching, answer)
	wantEqual(t, result.Progress.MissingRewards, 4)
	bo := result.Matches[1]
	wantEqual(t, []float64{bo.Estimate.GetMean(), bo.ArmEstimate.GetMean()}, []float64{8, 7})
}

func TestTwoOraclesEachGetOnlyTheirOwnPlayer(t *testing.T) {
	study := startStudy(t, Settings{})
	other := must(study.client.OpenStudy(ctx, study.ID()))(t)
	serve := func(study *Study, player string) error {
		return errorOf(study.Run(ctx, func(ctx context.Context, trial Trial) (Reward, error) {
			if trial.Player != player {
				t.Errorf("%s's oracle got %v", player, trial)
			}
			return taste(ctx, trial)
		}, ForPlayers(player), AsOracle(player)))
	}
	ended := make(chan error, 1)
	go func() { ended <- serve(other, "bo") }()
	wantEqual(t, []error{serve(study, "ann"), <-ended}, []error{nil, nil})
	wantEqual(t, must(study.Result(ctx))(t).Matching, answer)
}

func TestRaisingTheBudgetResumes(t *testing.T) {
	study := startStudy(t, Settings{MaxMatchings: 4})
	wantEqual(t, must(study.Run(ctx, taste))(t).Certified, false)
	wantEqual(t, study.RaiseBudget(ctx, 10_000), nil)
	wantEqual(t, must(study.Run(ctx, taste))(t).Certified, true)
}
