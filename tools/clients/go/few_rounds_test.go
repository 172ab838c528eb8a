package stablemate

import (
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"

	pb "stablemate.example/client/stablematev1"
)

var (
	budgeted = Settings{Algorithm: Budgeted, MaxMatchings: 6, StudySeed: 7}
	// Here ann's taste decides the matching.
	annFirst = []Arm{{"north", []string{"ann", "bo"}}, {"south", []string{"ann", "bo"}}}
	wishful  = Market{Arms: annFirst, Prior: Prior{
		Wishes: map[string][]string{"ann": {"south", "north"}, "bo": {"north"}},
	}}
)

type means = map[string]map[string]float64

func TestBudgetIsSpentAndEachMatchHasAConfidence(t *testing.T) {
	study := startStudy(t, budgeted)
	unseeded := Settings{Algorithm: Budgeted, MaxMatchings: 6}
	wantError(t, errorOf(study.client.CreateStudy(ctx, "s", market, unseeded)), codes.AlreadyExists, "seed")
	first := must(study.Result(ctx))(t)
	wantEqual(t, first.NeverTried, []string{"ann", "bo"})
	wantEqual(t, first.Matches[0].GetConfidence() > 0 && first.Matches[0].OtherArm != nil, true)
	result := must(study.Run(ctx, taste))(t)
	wantEqual(t, []any{result.Matching, len(result.NeverTried), result.Forecast == nil}, []any{answer, 0, true})
	wantEqual(t, must(study.Result(ctx, WithForecast))(t).Forecast.GetHigh() > 0, true)
}

func TestPriorSteersTheGuessAndAnUpdateKeepsOrReplacesIt(t *testing.T) {
	// These names make the market go in several parts.
	large := wishful
	large.Players = []string{"ann", "bo"}
	for i := 0; i < 6000; i++ {
		large.Players = append(large.Players, fmt.Sprintf("%200d", i))
	}
	wantEqual(t, len(must(large.parts())(t)), 2)
	study := must(startClient(t).CreateStudy(ctx, "s", large, budgeted))(t)
	wantEqual(t, must(study.Result(ctx))(t).Matching, answer)
	must(study.Update(ctx, Update{Market: &Market{Arms: annFirst}}))(t)
	wantEqual(t, must(study.Result(ctx))(t).Matching, answer)
	predicted := Market{Arms: annFirst, Prior: Prior{Means: means{"ann": {"north": 0.9, "south": 0.1}}}}
	must(study.Update(ctx, Update{Market: &predicted}))(t)
	wantEqual(t, must(study.Result(ctx))(t).Matching, map[string]string{"ann": "north", "bo": "south"})
}

func TestPriorFollowsEachRankingWithoutThePairsThatAreNotAllowed(t *testing.T) {
	client := startClient(t)
	must(client.CreateStudy(ctx, "s", Market{
		Arms: []Arm{{"north", []string{"bo", "ann"}}, {"south", []string{"bo"}}},
		Prior: Prior{
			Means:    means{"ann": {"north": 0.1, "south": 0.3}},
			ArmMeans: means{"ann": {"north": 0.2}, "bo": {"north": 0.4}},
		},
	}, Settings{TwoSided: true}))(t)
	// Creating it again succeeds only with the same prior.
	aligned := &pb.Market{Players: []string{"bo", "ann"}, Arms: []*pb.Arm{
		{Name: "north", RankingIndices: []int32{0, 1}, Prior: []float64{math.NaN(), 0.1}, ArmPrior: []float64{0.4, 0.2}},
		{Name: "south", RankingIndices: []int32{0}, Prior: []float64{math.NaN()}},
	}}
	request := &pb.CreateStudyRequest{StudyId: "s", Market: aligned, Settings: &pb.Settings{TwoSided: true}}
	must(client.stub.CreateStudy(ctx, request))(t)
}

func TestBadPriorIsNamedWithACodeAndValues(t *testing.T) {
	client := startClient(t)
	for _, each := range []struct {
		prior           Prior
		code, key, name string
	}{
		{Prior{Wishes: map[string][]string{"cy": {"north"}}}, "prior_unknown_player", "player", "cy"},
		{Prior{ArmMeans: means{"ann": {"east": 1}}}, "prior_unknown_arm", "arm", "east"},
		{Prior{Wishes: map[string][]string{"ann": {"north", "north"}}}, "prior_repeated", "arm", "north"},
	} {
		err := errorOf(client.CreateStudy(ctx, "s", Market{Arms: market.Arms, Prior: each.prior}, Settings{}))
		wantError(t, err, codes.InvalidArgument, `"`+each.name+`"`)
		var failure *Error
		errors.As(err, &failure)
		wantEqual(t, failure.Details.GetCode(), each.code)
		wantEqual(t, failure.Details.GetText().GetValues()[each.key].GetName(), each.name)
	}
	both := Prior{Wishes: wishful.Prior.Wishes, Means: means{"ann": {"north": 1}}}
	wantError(t, errorOf(Market{Arms: market.Arms, Prior: both}.parts()), codes.InvalidArgument, "not both")
}

func TestShortBudgetIsLogged(t *testing.T) {
	var logged strings.Builder
	log.SetOutput(&logged)
	defer log.SetOutput(os.Stderr)
	study := startStudy(t, Settings{MaxMatchings: 2, SeatEveryone: true})
	wantLine(t, []string{study.BudgetWarning()}, "unlikely to certify")
	wantLine(t, []string{logged.String()}, study.BudgetWarning())
	unseated := Settings{MaxMatchings: 2}
	wantError(t, errorOf(study.client.CreateStudy(ctx, "s", market, unseated)), codes.AlreadyExists, "seat")
}

func TestStayCloseReachesTheServer(t *testing.T) {
	wantError(t, errorOf(startClient(t).CreateStudy(ctx, "s", market, Settings{StayClose: 2})), codes.InvalidArgument, "stay close")
}

func TestPlanHasTheBudgetAndThePriorThatItIsGiven(t *testing.T) {
	client := startClient(t)
	plan := must(client.Plan(ctx, wishful, Settings{MaxMatchings: 7}, History{}))(t)
	wantEqual(t, []any{plan.Purchases[1].Matchings, len(plan.Costs) > 1}, []any{int64(7), true})
	wantLine(t, []string{plan.Assumptions}, "The prior")
	wantLine(t, []string{must(client.Plan(ctx, market, Settings{}, ratings("", 5)))(t).Assumptions}, "fit the history")
}
