package stablemate

import (
	"bufio"
	"context"
	"errors"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

var (
	ctx       = context.Background()
	errBroken = errors.New("the rig broke")
	market    = Market{Arms: []Arm{{"north", []string{"ann", "bo"}}, {"south", []string{"bo", "ann"}}}}
	answer    = map[string]string{"ann": "south", "bo": "north"}
	// longBatch makes a first batch that is long enough to be interrupted.
	longBatch = Settings{Algorithm: Naive, MinGap: 0.5}
)

func taste(_ context.Context, trial Trial) (Reward, error) {
	if answer[trial.Player] == trial.Arm {
		return Value(0.875), nil
	}
	return Value(0.125), nil
}

func answered(matchings [][]Trial) (answers []Answer) {
	for _, trials := range matchings {
		for _, trial := range trials {
			reward, _ := taste(ctx, trial)
			answers = append(answers, Answer{trial, reward})
		}
	}
	return answers
}

// must unwraps a result: must(f())(t).
func must[T any](value T, err error) func(*testing.T) T {
	return func(t *testing.T) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func errorOf[T any](_ T, err error) error { return err }

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v, want %v", got, want)
	}
}

func wantError(t *testing.T, err error, code codes.Code, text string) {
	t.Helper()
	var failure *Error
	if !errors.As(err, &failure) || status.Code(err) != code || !strings.Contains(failure.Message, text) {
		t.Fatalf("got %v, want %v with %q", err, code, text)
	}
}

func wantLine(t *testing.T, lines []string, text string) {
	t.Helper()
	if !strings.Contains(strings.Join(lines, "\n"), text) {
		t.Fatalf("got %q, want a line with %q", lines, text)
	}
}

func eventually(t *testing.T, condition func() bool) {
	t.Helper()
	for tries := 0; !condition(); tries++ {
		if tries == 600 {
			t.Fatal("the condition never held")
		}
		time.Sleep(50 * time.Millisecond)
	}
}

func pending(t *testing.T, study *Study) int64 {
	t.Helper()
	return must(study.Progress(ctx))(t).PendingRewards
}

// counted calls before with the number of trials so far, and fails on a repeated trial.
func counted(t *testing.T, measure MeasureFunc, before func(int)) (MeasureFunc, map[Trial]bool) {
	measured := map[Trial]bool{}
	return func(ctx context.Context, trial Trial) (Reward, error) {
		if measured[trial] {
			t.Errorf("%v was repeated", trial)
		}
		before(len(measured))
		measured[trial] = true
		return measure(ctx, trial)
	}, measured
}

func stablemate(t *testing.T, words ...string) *exec.Cmd {
	binary := os.Getenv("STABLEMATE_BIN")
	if binary == "" {
		t.Fatal("set STABLEMATE_BIN, or use tools/clients/go/test")
	}
	return exec.Command(binary, words...)
}

// A server is a real one that lasts as long as a test, and keeps its port across restarts.
type server struct {
	t       *testing.T
	address string
	words   []string
	command *exec.Cmd
}

func startServer(t *testing.T, flags ...string) *server {
	return start(t, append([]string{"serve"}, flags...)...)
}

func start(t *testing.T, words ...string) *server {
	s := &server{t: t, address: "127.0.0.1:0", words: words}
	t.Cleanup(s.kill)
	s.restart()
	return s
}

func (s *server) restart() {
	s.kill()
	s.command = stablemate(s.t, append(s.words, "--listen", s.address, "--log-level", "off")...)
	s.command.Stderr = os.Stderr
	output := must(s.command.StdoutPipe())(s.t)
	wantEqual(s.t, s.command.Start(), nil)
	line := must(bufio.NewReader(output).ReadString('\n'))(s.t)
	s.address = strings.TrimSpace(strings.TrimPrefix(line, "listening on "))
}

func (s *server) kill() {
	if s.command != nil && s.command.Process != nil && s.command.Process.Kill() == nil {
		_ = s.command.Wait()
	}
}

func (s *server) client(options Options) *Client {
	client := must(NewClient(s.address, options))(s.t)
	s.t.Cleanup(func() { _ = client.Close() })
	return client
}

func startClient(t *testing.T) *Client { return startServer(t, "--in-memory").client(Options{}) }

func startStoredStudy(t *testing.T, options Options) *Study {
	return must(startServer(t, "--data-dir", t.TempDir()).client(options).CreateStudy(ctx, "s", market, Settings{}))(t)
}

func startStudy(t *testing.T, settings Settings) *Study {
	return must(startClient(t).CreateStudy(ctx, "s", market, settings))(t)
}
