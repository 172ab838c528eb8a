package stablemate

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"

	pb "stablemate.example/client/stablematev1"
)

func TestCreatingIsIdempotentAndErrorsCarryTheServersMessage(t *testing.T) {
	study := startStudy(t, Settings{})
	client := study.client
	must(study.Run(ctx, taste))(t)
	again := must(client.CreateStudy(ctx, "s", market, Settings{}))(t)
	wantEqual(t, must(again.Result(ctx))(t).Certified, true)
	wantError(t, errorOf(client.CreateStudy(ctx, "s", market, Settings{Delta: 0.2})), codes.AlreadyExists, "settings")
	wantError(t, errorOf(client.OpenStudy(ctx, "other")), codes.NotFound, "other")
	expired, cancel := context.WithTimeout(ctx, 0)
	defer cancel()
	wantEqual(t, errorOf(study.Progress(expired)), context.DeadlineExceeded)
}

func TestBadMarketOrSettingIsNamed(t *testing.T) {
	client := startClient(t)
	for text, bad := range map[string]Market{
		`"west", which is not in Arms`: {Arms: market.Arms, Capacities: map[string]int{"west": 2}},
		`capacity of "north" is -1`:    {Arms: market.Arms, Capacities: map[string]int{"north": -1}},
		`"north" ranks "bo"`:           {Arms: market.Arms, Players: []string{"ann"}},
		`"\xff" is not UTF-8`:          {Arms: []Arm{{"north", []string{"\xff"}}}},
	} {
		wantError(t, errorOf(client.CreateStudy(ctx, "s", bad, Settings{})), codes.InvalidArgument, text)
	}
	for text, bad := range map[string]Settings{"delta": {Delta: 2}, "without": {NoiseSD: 1, NoiseSDAuto: true}, "not both": {NoiseSD: 1, RewardRange: [2]float64{0, 5}}} {
		wantError(t, errorOf(client.CreateStudy(ctx, "s", market, bad)), codes.InvalidArgument, text)
	}
}

func TestResultHasEstimatesAndReasons(t *testing.T) {
	closed := Market{Arms: append(market.Arms, Arm{"west", []string{"cy"}}), Capacities: map[string]int{"west": 0}}
	study := must(startClient(t).CreateStudy(ctx, "s", closed, Settings{}))(t)
	must(study.Run(ctx, taste))(t)
	result := must(study.Result(ctx, WithComparisons, WithEstimates))(t)
	wantEqual(t, result.Matching, answer)
	wantEqual(t, result.Matches[2].UnmatchedReason, pb.UnmatchedReason_UNMATCHED_REASON_NO_SEATS)
	wantEqual(t, result.Comparisons[0].Better, answer[result.Comparisons[0].Agent])
	wantEqual(t, result.Estimates[0].Estimate.GetMean(), 0.125)
}

func askAndMeasure(t *testing.T, study *Study, players ...string) (answers []Answer) {
	for _, matching := range must(study.Ask(ctx, players...))(t) {
		for _, trial := range matching {
			answers = append(answers, Answer{trial, must(taste(ctx, trial))(t)})
		}
	}
	return answers
}

func TestAskAndTell(t *testing.T) {
	study := startStudy(t, longBatch)
	answers := askAndMeasure(t, study)
	wantEqual(t, len(askAndMeasure(t, study, "bo")), len(answers)/2)
	stranger := Answer{Trial{Batch: 1, Player: "ann", Arm: "west"}, Value(1)}
	wantError(t, errorOf(study.Tell(ctx, []Answer{answers[0], stranger})), codes.InvalidArgument, "no such arm")
	wantEqual(t, must(study.Tell(ctx, answers[:1]))(t), Receipt{Accepted: 1})
	wantError(t, errorOf(study.Tell(ctx, []Answer{{answers[0].Trial, Value(0.5)}})), codes.AlreadyExists, "")
	wantEqual(t, must(study.Tell(ctx, answers))(t), Receipt{Accepted: int64(len(answers) - 1), Duplicates: 1})
	wantEqual(t, askAndMeasure(t, study), nil)
	wantEqual(t, must(study.Result(ctx))(t).Matching, answer)
}

func TestMarketBatchAndResultMayEachOutgrowAMessage(t *testing.T) {
	players := make([]string, 25_000)
	for i := range players {
		players[i] = fmt.Sprintf("%0200d", i)
	}
	large := Market{
		Arms:       []Arm{{"north", players}, {"south", players}},
		Capacities: map[string]int{"north": len(players), "south": len(players)},
	}
	study := must(startClient(t).CreateStudy(ctx, "s", large, Settings{Algorithm: Naive, MinGap: 0.5, MaxMatchings: 4}))(t)
	answers := askAndMeasure(t, study)
	wantEqual(t, int64(len(answers)), pending(t, study))
	wantEqual(t, must(study.Tell(ctx, answers[:45_000]))(t).Accepted, 45_000)
	result := must(study.Run(ctx, taste))(t)
	wantEqual(t, result.Progress.Rewards, 100_000)
	wantEqual(t, len(result.Matching), len(players))
}

func TestServerThatWasNeverReachedIsNotWaitedFor(t *testing.T) {
	gone := startServer(t, "--in-memory")
	gone.kill()
	wantError(t, errorOf(gone.client(Options{}).OpenStudy(ctx, "s")), codes.Unavailable, "cannot reach "+gone.address)
}

func TestTLSAndToken(t *testing.T) {
	folder := t.TempDir()
	openssl := exec.Command("openssl", strings.Fields(
		"req -x509 -newkey rsa:2048 -nodes -keyout key -out cert -subj /CN=test -addext subjectAltName=IP:127.0.0.1")...)
	openssl.Dir = folder
	must(openssl.CombinedOutput())(t)
	t.Setenv("STABLEMATE_TOKEN", "sesame")
	server := startServer(t, "--in-memory", "--tls-cert", folder+"/cert", "--tls-key", folder+"/key")
	trusting := &tls.Config{RootCAs: x509.NewCertPool()}
	trusting.RootCAs.AppendCertsFromPEM(must(os.ReadFile(folder + "/cert"))(t))

	study := must(server.client(Options{TLS: trusting}).CreateStudy(ctx, "s", market, Settings{}))(t)
	wantEqual(t, must(study.Run(ctx, taste))(t).Matching, answer)
	open := func(options Options) error { return errorOf(server.client(options).OpenStudy(ctx, "s")) }
	wantError(t, open(Options{TLS: trusting, Token: "barley"}), codes.Unauthenticated, "token")
	wantError(t, open(Options{TLS: &tls.Config{}}), codes.Unavailable, "certificate")
}

// NewClient connects to nothing, so these addresses are only text.
func TestBadAddressOrTokenIsRefused(t *testing.T) {
	wantError(t, errorOf(NewClient("127.0.0.1.example:1", Options{Token: "sesame"})), codes.InvalidArgument, "plain text")
	wantError(t, errorOf(NewClient("localhost:1", Options{Token: "two\nlines"})), codes.InvalidArgument, "one word")
	wantError(t, errorOf(NewClient("localhost", Options{})), codes.InvalidArgument, "neither HOST:PORT")
}
