package stablemate

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"os"
	"strconv"
	"testing"
)

const (
	referenceFolder = "../../../tests/data/reference-runs/n03-setting1/"
	golden          = 0x9E3779B97F4A7C15
)

func mix(z uint64) uint64 {
	z += golden
	z = (z ^ z>>30) * 0xBF58476D1CE4E5B9
	z = (z ^ z>>27) * 0x94D049BB133111EB
	return z ^ z>>31
}

type counts struct{ Matchings, Rounds, Rewards int64 }

type reference struct {
	Seed     uint64
	Delta    float64
	Matching map[string]string
	Runs     map[string]counts

	market        Market
	players, arms map[string]uint64
	means         map[[2]string]float64
}

func readReference(t *testing.T) *reference {
	read := func(file string) []byte { return must(os.ReadFile(referenceFolder + file))(t) }
	rows := func(file string) [][]string { return must(csv.NewReader(bytes.NewReader(read(file))).ReadAll())(t)[1:] }
	r := &reference{players: map[string]uint64{}, arms: map[string]uint64{}, means: map[[2]string]float64{}}
	wantEqual(t, json.Unmarshal(read("expected.json"), r), nil)
	for _, row := range rows("market.csv") {
		r.market.Arms = append(r.market.Arms, Arm{row[0], row[1:]})
	}
	for _, row := range rows("means.csv") {
		if _, seen := r.players[row[0]]; !seen {
			r.players[row[0]] = uint64(len(r.players))
			r.market.Players = append(r.market.Players, row[0])
		}
		if _, seen := r.arms[row[1]]; !seen {
			r.arms[row[1]] = uint64(len(r.arms))
		}
		r.means[[2]string{row[0], row[1]}] = must(strconv.ParseFloat(row[2], 64))(t)
	}
	return r
}

func (r *reference) bernoulli(_ context.Context, trial Trial) (Reward, error) {
	key := mix(mix(mix(r.Seed)+r.players[trial.Player]) + r.arms[trial.Arm])
	if float64(mix(key+uint64(trial.Index)*golden)>>11)/(1<<53) < r.means[[2]string{trial.Player, trial.Arm}] {
		return Value(1), nil
	}
	return Value(0), nil
}

func (r *reference) check(t *testing.T, name string, result *Result) {
	wantEqual(t, result.Certified, true)
	wantEqual(t, result.Matching, r.Matching)
	wantEqual(t, counts{result.Progress.Matchings, result.Progress.Rounds, result.Progress.Rewards}, r.Runs[name])
}

func TestReferenceCounts(t *testing.T) {
	r, client := readReference(t), startClient(t)
	algorithms := map[string]Algorithm{
		"uniform": Uniform, "elimination": Elimination, "improved": Improved, "adaptive": Adaptive,
	}
	for name, algorithm := range algorithms {
		t.Run(name, func(t *testing.T) {
			study := must(client.CreateStudy(ctx, name, r.market, Settings{Algorithm: algorithm, Delta: r.Delta}))(t)
			r.check(t, name, must(study.Run(ctx, r.bernoulli))(t))
		})
	}
}

func TestKilledServerChangesNoCountAndRepeatsNoTrial(t *testing.T) {
	r, server := readReference(t), startServer(t, "--data-dir", t.TempDir())
	study := must(server.client(Options{}).CreateStudy(ctx, "s", r.market, Settings{Algorithm: Adaptive, Delta: r.Delta}))(t)
	measure, measured := counted(t, r.bernoulli, func(trials int) {
		if trials%500 == 100 {
			server.restart()
		}
	})
	r.check(t, "adaptive", must(study.Run(ctx, measure))(t))
	wantEqual(t, int64(len(measured)), r.Runs["adaptive"].Rewards)
}
