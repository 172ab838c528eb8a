package stablemate

import (
	"context"
	"fmt"
	"testing"
	"time"

	"google.golang.org/grpc/codes"

	pb "stablemate.example/client/stablematev1"
)

func TestRewardTooLargeForTheNoiseDoesNotCostTheOthers(t *testing.T) {
	for finder, text := range map[string]string{"client": "is 1e+12, outside", "server": "outcome"} {
		t.Run(finder, func(t *testing.T) {
			study := startStudy(t, Settings{Algorithm: Naive, MinGap: 0.5, NoiseSD: 1})
			if finder == "server" {
				ofRelease(1, study.client)
			}
			before, calls := pending(t, study), int64(0)
			measure := func(ctx context.Context, trial Trial) (Reward, error) {
				if calls++; calls == 6 {
					return Value(1e12), nil
				}
				return taste(ctx, trial)
			}
			wantError(t, errorOf(study.Run(ctx, measure)), codes.InvalidArgument, text)
			wantEqual(t, pending(t, study), before-calls+1)
			wantEqual(t, must(study.Run(ctx, measure))(t).Progress.Rewards, calls-1)
		})
	}
}

func TestTrialToldByAnotherCostsACancelledRunNoOther(t *testing.T) {
	study := startStudy(t, longBatch)
	before, first := pending(t, study), must(study.Ask(ctx))(t)[0][0]
	cancellable, cancel := context.WithCancel(ctx)
	defer cancel()
	measure, _ := counted(t, taste, func(trials int) {
		switch trials {
		case 0:
			first.Index = 5
			must(study.Tell(ctx, []Answer{{first, Value(0.5)}}))(t)
		case 29:
			cancel()
		}
	})
	wantEqual(t, errorOf(study.Run(cancellable, measure)), context.Canceled)
	wantEqual(t, pending(t, study), before-30)
}

func TestProxyThatResetsTheStreamLosesNoReward(t *testing.T) {
	proxy, client := startProxy(t, startServer(t, "--in-memory"), Options{})
	study := must(client.CreateStudy(ctx, "s", market, longBatch))(t)
	before := pending(t, study)
	measure, measured := counted(t, taste, func(trials int) {
		if trials == 2 || trials == 9 {
			proxy.resetStream()
			time.Sleep(reportEvery)
		}
	})
	wantEqual(t, errorOf(study.Run(ctx, func(ctx context.Context, trial Trial) (Reward, error) {
		if len(measured) == 8 {
			proxy.resetStream()
			return Reward{}, errBroken
		}
		return measure(ctx, trial)
	})), errBroken)
	wantEqual(t, pending(t, study), before-8)
	wantEqual(t, must(study.Run(ctx, measure))(t).Progress.Rewards, int64(len(measured)))
}

func TestResetsOfAWaitingOracleDoNotAddUpToAnOutage(t *testing.T) {
	server := startServer(t, "--in-memory")
	proxy, client := startProxy(t, server, Options{RetryFor: time.Millisecond})
	study := must(client.CreateStudy(ctx, "s", market, longBatch))(t)
	other := must(server.client(Options{}).OpenStudy(ctx, "s"))(t)
	answerAll := func(player string) {
		for _, trials := range must(other.Ask(ctx, player))(t) {
			must(other.Tell(ctx, []Answer{{trials[0], must(taste(ctx, trials[0]))(t)}}))(t)
		}
	}
	answerAll("ann")
	proxy.resetsLeft.Store(3)
	ended := make(chan error, 1)
	go func() { ended <- errorOf(study.Run(ctx, taste, ForPlayers("ann"))) }()
	eventually(t, func() bool { return proxy.resetsLeft.Load() == 0 || len(ended) > 0 })
	answerAll("bo")
	wantEqual(t, <-ended, nil)
}

func TestNamesAreDownloadedOnceForEachStudyOfAnID(t *testing.T) {
	proxy, client := startProxy(t, startServer(t, "--in-memory"), Options{})
	var players []string
	for i := 0; i < 1000; i++ {
		players = append(players, fmt.Sprintf("%0200d", i))
	}
	large := Market{Arms: []Arm{{"north", players}, {"south", players}}}
	study := must(client.CreateStudy(ctx, "s", large, Settings{}))(t)
	trial := must(study.Ask(ctx))(t)[0][0]
	before := proxy.bytesToClient.Load()
	must(study.Tell(ctx, []Answer{{trial, Value(0.5)}}))(t)
	wantEqual(t, proxy.bytesToClient.Load()-before < 10_000, true)

	must(client.stub.DeleteStudy(ctx, &pb.DeleteStudyRequest{StudyId: "s"}))(t)
	must(client.CreateStudy(ctx, "s", market, Settings{}))(t)
	wantEqual(t, must(study.Ask(ctx, "ann"))(t)[0][0].Player, "ann")
}

func TestRequestThatCannotBeSentIsNotTakenForAReset(t *testing.T) {
	study := startStudy(t, Settings{})
	for _, err := range []error{
		errorOf(study.client.OpenStudy(ctx, "\xff")),
		errorOf(study.client.CreateStudy(ctx, "\xff", market, Settings{})),
		errorOf(study.Run(ctx, taste, ForPlayers("\xff"))),
	} {
		wantError(t, err, codes.InvalidArgument, "UTF-8")
	}
}
