package stablemate

import (
	"context"
	"log"
	"math/rand"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func latencies() MeasureFunc {
	generator := rand.New(rand.NewSource(1))
	return func(_ context.Context, trial Trial) (Reward, error) {
		if answer[trial.Player] == trial.Arm {
			return Value(100 + 20*generator.NormFloat64()), nil
		}
		return Value(130 + 20*generator.NormFloat64()), nil
	}
}

func TestWrongScaleIsLoggedAndTheStudyGoesOnWithAnother(t *testing.T) {
	for _, next := range []Settings{{NoiseSDAuto: true, Minimize: true}, {NoiseSD: 30, Minimize: true}} {
		var logged strings.Builder
		log.SetOutput(&logged)
		defer log.SetOutput(os.Stderr)
		study, measure := startStudy(t, Settings{NoiseSD: 0.01, Minimize: true}), latencies()
		stopped := must(study.Run(ctx, measure))(t)
		wantEqual(t, stopped.Certified, false)
		wantEqual(t, strings.Contains(logged.String(), stopped.Progress.NoiseConflict.Message), true)

		must(study.client.CreateStudy(ctx, "s", market, next))(t)
		wantEqual(t, must(study.Progress(ctx))(t).Rewards, stopped.Progress.Rewards)
		result := must(study.Run(ctx, measure))(t)
		wantEqual(t, []bool{result.Certified, result.Replayed}, []bool{true, false})
		wantEqual(t, result.Matching, answer)
	}
}

func TestReplayedStudySaysSo(t *testing.T) {
	study, rows := startStudy(t, Settings{}), filepath.Join(t.TempDir(), "log.csv")
	text := "player,arm,reward\nann,north,0\nann,south,1\nbo,north,1\nbo,south,0\n"
	wantEqual(t, os.WriteFile(rows, []byte(text), 0o600), nil)
	wantEqual(t, stablemate(t, "oracle", "--server", study.client.address, "--study", "s", "--replay", rows).Run(), nil)
	wantEqual(t, must(study.Result(ctx))(t).Replayed, true)
}
