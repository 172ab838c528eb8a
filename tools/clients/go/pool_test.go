package stablemate

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"reflect"
	"sync"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
)

// hangingWorker takes matchings, says so, and never answers them.
func hangingWorker(address string) error {
	client, err := NewClient(address, Options{})
	if err != nil {
		return err
	}
	study, err := client.OpenStudy(ctx, "s")
	if err != nil {
		return err
	}
	return errorOf(study.Run(ctx, func(context.Context, Trial) (Reward, error) {
		fmt.Println("working")
		select {}
	}, InPool(Lease{Matchings: 3})))
}

func TestWorkersShareABatchAndTakeOverFromOneThatIsKilled(t *testing.T) {
	study := startStudy(t, longBatch)
	before := pending(t, study)
	doomed := exec.Command(must(os.Executable())(t), "hang", study.client.address)
	output := must(doomed.StdoutPipe())(t)
	wantEqual(t, doomed.Start(), nil)
	t.Cleanup(func() { _, _ = doomed.Process.Kill(), doomed.Wait() })
	must(output.Read(make([]byte, 1)))(t)

	const workers = 3
	var busy sync.WaitGroup // Nobody goes on until all hold a matching.
	var turn sync.Mutex
	busy.Add(workers)
	measure, measured := counted(t, taste, func(int) {})
	ended := make(chan error, workers)
	for i := 0; i < workers; i++ {
		worker, first := must(study.client.OpenStudy(ctx, "s"))(t), new(sync.Once)
		go func() {
			ended <- errorOf(worker.Run(ctx, func(ctx context.Context, trial Trial) (Reward, error) {
				first.Do(busy.Done)
				busy.Wait()
				turn.Lock()
				defer turn.Unlock()
				return measure(ctx, trial)
			}, InPool(Lease{Matchings: 5})))
		}()
	}
	busy.Wait()
	wantEqual(t, doomed.Process.Kill(), nil)
	for i := 0; i < workers; i++ {
		wantEqual(t, <-ended, nil)
	}
	wantEqual(t, must(study.Result(ctx))(t).Matching, answer)
	wantEqual(t, int64(len(measured)), before)
}

func TestEachStudyAsksAsAWorkerOfItsOwnUnlessItGivesAnID(t *testing.T) {
	one := startStudy(t, longBatch)
	other := must(one.client.OpenStudy(ctx, "s"))(t)
	ask := func(study *Study, worker string) [][]Trial {
		return must(study.AskInPool(ctx, worker, Lease{Matchings: 2}))(t)
	}
	held := ask(one, "")
	wantEqual(t, len(held), 2)
	wantEqual(t, ask(one, ""), held)
	wantEqual(t, reflect.DeepEqual(ask(other, ""), held), false)
	wantEqual(t, ask(one, "rig"), ask(other, "rig"))
	must(one.Tell(ctx, answered(held)))(t)
	wantEqual(t, reflect.DeepEqual(ask(one, ""), held), false)

	wantError(t, errorOf(one.AskInPool(ctx, "", Lease{Time: -time.Second})), codes.InvalidArgument, "not -1")
	wantError(t, errorOf(one.Run(ctx, taste, InPool(Lease{}), ForPlayers("ann"))), codes.InvalidArgument, "name players")
}
