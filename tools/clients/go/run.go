package stablemate

import (
	"context"
	"log"
	"time"

	"google.golang.org/grpc/codes"

	pb "stablemate.example/client/stablematev1"
)

// A MeasureFunc carries out one trial.
type MeasureFunc func(ctx context.Context, trial Trial) (Reward, error)

// A MatchingFunc carries out trials that can happen at once, and returns a reward for each, in order.
type MatchingFunc func(ctx context.Context, trials []Trial) ([]Reward, error)

// A RunOption changes how a run attaches to its study.
type RunOption func(*pb.Attach)

// ForPlayers takes only these players' trials.
func ForPlayers(first string, others ...string) RunOption {
	return func(attach *pb.Attach) { attach.Players = append(append(attach.Players, first), others...) }
}

// AsOracle lets a restarted process replace its old stream at once. The id is random by default.
func AsOracle(id string) RunOption {
	return func(attach *pb.Attach) { attach.OracleId = id }
}

// Run calls measure for one trial after another, on the caller's goroutine,
// until the study stops, and reconnects as needed. If measure fails or ctx
// ends, the rewards before that are delivered, or kept for this Study's next
// run, and the error is returned as it is. A NoiseConflict goes to the
// standard logger as well as into the result.
func (s *Study) Run(ctx context.Context, measure MeasureFunc, options ...RunOption) (*Result, error) {
	return s.run(ctx, options, oracle{measure: func(ctx context.Context, trials []Trial) ([]Reward, error) {
		reward, err := measure(ctx, trials[0])
		return []Reward{reward}, err
	}})
}

// RunMatchings is Run for trials that happen together: measure gets a matching at a time.
func (s *Study) RunMatchings(ctx context.Context, measure MatchingFunc, options ...RunOption) (*Result, error) {
	return s.run(ctx, options, oracle{measure: measure, wholeMatchings: true})
}

func (s *Study) run(ctx context.Context, options []RunOption, o oracle) (*Result, error) {
	if !s.running.TryLock() {
		return nil, errorf(codes.FailedPrecondition, "this Study is running; open another for a second oracle")
	}
	defer s.running.Unlock()
	o.cache = &s.cache
	attach := &pb.Attach{StudyId: s.id, OracleId: s.oracleID}
	for _, option := range options {
		option(attach)
	}
	if err := checkSendable(attach); err != nil {
		return nil, err
	}
	if attach.Lease != nil {
		now, err := unary(ctx, s.client, s.client.stub.GetStudy, &pb.GetStudyRequest{StudyId: s.id})
		if err != nil {
			return nil, err
		}
		if isFromFirstRelease(now.Study) {
			return nil, tooOld("a lease")
		}
	}

	// Deferred, so that even a panic in the callback loses nothing.
	defer func() {
		if s.deliverOwed() == nil && s.deliverUnanswered() == nil {
			s.cache = rewardCache{}
		}
	}()
	if err := s.serve(ctx, attach, o); err != nil {
		return nil, err
	}
	s.cache.rewards = nil // The study has stopped, so no trial is unanswered.
	result, err := s.Result(ctx)
	if err == nil && result.Progress.GetNoiseConflict() != nil {
		log.Printf("stablemate: study %q is not certified: %s", s.id, result.Progress.NoiseConflict.Message)
	}
	return result, err
}

// serve answers as many streams as it takes for the study to stop.
func (s *Study) serve(ctx context.Context, attach *pb.Attach, o oracle) error {
	var down outage
	for wasAttached := false; ; {
		_ = s.deliverOwed() // If it fails, the reports stay owed, and the stream meets the same fault.
		started := time.Now()
		stream := openStream(ctx, s.client.stub, attach)
		if err := o.serve(ctx, stream); err != nil {
			return err
		}
		state := stream.snapshot()
		if state.finished {
			if len(state.owed) == 0 {
				return nil
			}
			continue // Late rewards may open the study again.
		}
		attached := state.names.study != nil
		wasAttached = wasAttached || attached
		if s.isUpdate(ctx, state) {
			down = outage{}
			continue
		}
		// A server that had room for this oracle once is likely to have it again.
		isFull := state.failure.Code == codes.ResourceExhausted
		if !(isFull && wasAttached) && !s.client.isOutage(state.failure) {
			return state.failure
		}
		wasIdle := isCutOff(state.failure) && !stream.hasReported
		if state.hasReceipt || (attached && (wasIdle || time.Since(started) > longestDelay)) {
			down = outage{}
		}
		if err := down.wait(ctx, s.client, state.failure); err != nil {
			return err
		}
	}
}

// isUpdate says whether an update of the study ended a stream, and not an outage.
func (s *Study) isUpdate(ctx context.Context, state streamState) bool {
	if details := state.failure.Details; details != nil {
		return details.Code == "study_updated"
	}
	if state.failure.Code != codes.Unavailable || state.names.study == nil {
		return false
	}
	// A server older than release 0.3 gives no code, so only the study can tell.
	ctx, cancel := context.WithTimeout(ctx, leaveTime)
	defer cancel()
	now, err := s.client.stub.GetStudy(ctx, &pb.GetStudyRequest{StudyId: s.id})
	return err == nil && now.Study.GetUpdateCount() != state.names.study.UpdateCount
}
