package stablemate

import (
	"context"
	"fmt"
	"log"
	"math/rand"
	"os"
	"testing"
)

// TestMain turns the test binary into the oracle that `stablemate conformance` asks for, or a worker to kill.
func TestMain(m *testing.M) {
	os.Unsetenv("STABLEMATE_TOKEN")
	if len(os.Args) == 3 && os.Args[1] == "hang" {
		log.Fatal(hangingWorker(os.Args[2]))
	}
	if len(os.Args) != 4 || os.Args[1] != "oracle" {
		os.Exit(m.Run())
	}
	if err := conformanceOracle(os.Args[2], os.Args[3]); err != nil {
		log.Fatal(err)
	}
}

func conformanceOracle(address, id string) error {
	client, err := NewClient(address, Options{})
	if err != nil {
		return err
	}
	defer client.Close()
	study, err := client.OpenStudy(ctx, id)
	if err != nil {
		return err
	}
	return errorOf(study.Run(ctx, func(_ context.Context, trial Trial) (Reward, error) {
		if trial.Player == "absent" {
			return Missing(), nil
		}
		var i, j float64
		_, err := fmt.Sscanf(trial.Player+" "+trial.Arm, "p%f a%f", &i, &j)
		if study.TwoSided() {
			return Values(10*i+j+rand.Float64(), 10*j+i+rand.Float64()), err
		}
		return Value(10*i + j + rand.Float64()), err
	}))
}

func TestConformance(t *testing.T) {
	command := stablemate(t, "conformance", "--", must(os.Executable())(t), "oracle", "{server}", "{study}")
	if output, err := command.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
}
