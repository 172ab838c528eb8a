package stablemate

import (
	"fmt"
	"log"
	"os"
	"strings"
	"testing"

	"google.golang.org/grpc/codes"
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
	arms := must(Market{
		Arms:  []Arm{{"north", []string{"bo", "ann"}}, {"south", []string{"bo"}}},
		Prior: Prior{Means: means{"ann": {"north": 0.1, "south": 0.3}}, ArmMeans: means{"bo": {"north": 0.4}}},
	}.parts())(t)[0].Arms
	wantEqual(t, fmt.Sprint(arms[0].Prior, arms[0].ArmPrior, arms[1].Prior), "[NaN 0.1] [0.4 NaN] [NaN]")
}

func TestBadPriorIsNamed(t *testing.T) {
	for text, prior := range map[string]Prior{
		`"cy", who is not a player`:    {Wishes: map[string][]string{"cy": {"north"}}},
		`"east", which is not in Arms`: {ArmMeans: means{"ann": {"east": 1}}},
		`"north" twice`:                {Wishes: map[string][]string{"ann": {"north", "north"}}},
		"not both":                     {Wishes: wishful.Prior.Wishes, Means: means{"ann": {"north": 1}}},
	} {
		wantError(t, errorOf(Market{Arms: market.Arms, Prior: prior}.parts()), codes.InvalidArgument, text)
	}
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
