package stablemate

import (
	"context"
	"crypto/rand"
	"encoding/hex"
	"sync"
	"sync/atomic"

	pb "stablemate.example/client/stablematev1"
)

// A Study is one learning run. It is safe for concurrent use, but serves one Run at a time.
type Study struct {
	client        *Client
	id            string
	twoSided      bool
	oracleID      string
	budgetWarning string

	directory atomic.Pointer[directory]

	running sync.Mutex
	cache   rewardCache // Guarded by running.
}

func newStudy(client *Client, study *pb.Study) (*Study, error) {
	// Not math/rand, which gives every process the same numbers before Go 1.20.
	var random [16]byte
	if _, err := rand.Read(random[:]); err != nil {
		return nil, err
	}
	return &Study{
		client:        client,
		id:            study.GetId(),
		twoSided:      study.GetSettings().GetTwoSided(),
		oracleID:      hex.EncodeToString(random[:]),
		budgetWarning: study.GetBudgetWarning(),
	}, nil
}

// ID returns the study's id.
func (s *Study) ID() string { return s.id }

// TwoSided says whether a reward has the arm's side too.
func (s *Study) TwoSided() bool { return s.twoSided }

// BudgetWarning is empty unless the study, when it was created or opened here, was new
// and unlikely to be certified within its budget.
func (s *Study) BudgetWarning() string { return s.budgetWarning }

// A StopReason says why a study is not running. Later releases may add more.
type StopReason = pb.StopReason

// The stop reasons. Only Assess gives StopHistoryTooShort.
const (
	NotStopped          = pb.StopReason_STOP_REASON_UNSPECIFIED
	StopCertified       = pb.StopReason_STOP_REASON_CERTIFIED
	StopBudgetSpent     = pb.StopReason_STOP_REASON_BUDGET_SPENT
	StopNoiseConflict   = pb.StopReason_STOP_REASON_NOISE_CONFLICT
	StopHistoryTooShort = pb.StopReason_STOP_REASON_HISTORY_TOO_SHORT
)

// A Result is the answer if Certified, and otherwise the best guess so far.
type Result struct {
	Certified bool
	// Matching gives the arm of each player that has one.
	Matching map[string]string
	// Progress has the status and the counts.
	Progress *pb.Progress
	// Matches has every player, with its estimate or the reason that it has no arm.
	// A match's Confidence is a model's estimate, and no guarantee.
	Matches []*pb.Match
	// Comparisons are the preferences that the matching rests on, if asked for.
	Comparisons []*pb.Comparison
	// Estimates has every allowed pair, if asked for.
	Estimates []*pb.PairEstimate
	// Replayed says that rewards were drawn again from a log. A certificate is
	// then about the log's own averages, not about the true means.
	Replayed bool
	// CertifiedTolerance is the least with which Matching is certified now; nil if there is none.
	CertifiedTolerance *float64
	// History has the history sets, the oldest first.
	History []*pb.HistorySummary
	// HelpfulTrials has up to 20 pairs whose trials would help most, the neediest first.
	HelpfulTrials []*pb.HelpfulTrials
	// NeverTried has the players that are given an arm from which they have no reward.
	NeverTried []string
	// Forecast is a model's estimate of the matchings still to come, if asked for. It is nil
	// if the study is certified, is large, or uses one of the paper's algorithms.
	Forecast *pb.CostRange
	// StopReason says why the study stopped. It is NotStopped while the study runs.
	StopReason StopReason
}

// A Detail is an optional part of a Result.
type Detail int

// The details that Study.Result can add.
const (
	WithComparisons Detail = iota
	WithEstimates
	// WithForecast can take seconds. Assess has no forecast.
	WithForecast
)

func wanted(details []Detail) (comparisons, estimates, forecast bool) {
	for _, detail := range details {
		comparisons = comparisons || detail == WithComparisons
		estimates = estimates || detail == WithEstimates
		forecast = forecast || detail == WithForecast
	}
	return comparisons, estimates, forecast
}

// Result returns the answer, or the best guess so far.
func (s *Study) Result(ctx context.Context, details ...Detail) (*Result, error) {
	request := &pb.ReadResultRequest{StudyId: s.id}
	request.IncludeComparisons, request.IncludeEstimates, request.IncludeForecast = wanted(details)
	whole := &pb.ReadResultResponse{}
	err := s.client.retry(ctx, func() error {
		parts, err := s.client.stub.ReadResult(ctx, request)
		if err != nil {
			return err
		}
		return receiveAll(parts, whole)
	})
	if err != nil {
		return nil, err
	}
	return newResult(whole, StopBudgetSpent), nil
}

func newResult(whole *pb.ReadResultResponse, whenExhausted StopReason) *Result {
	progress := withStopReason(whole.Study.GetProgress(), whenExhausted)
	result := &Result{
		Certified:          progress.GetStatus() == pb.StudyStatus_STUDY_STATUS_CERTIFIED,
		Matching:           map[string]string{},
		Progress:           progress,
		Matches:            whole.Matches,
		Comparisons:        whole.Comparisons,
		Estimates:          whole.Estimates,
		Replayed:           whole.Study.GetReplayed(),
		CertifiedTolerance: whole.CertifiedTolerance,
		History:            whole.History,
		HelpfulTrials:      whole.HelpfulTrials,
		Forecast:           whole.Forecast,
		StopReason:         progress.GetStopReason(),
	}
	for _, match := range whole.Matches {
		if match.Arm != nil {
			result.Matching[match.Player] = *match.Arm
			if match.Estimate.GetSamples() == 0 {
				result.NeverTried = append(result.NeverTried, match.Player)
			}
		}
	}
	return result
}

// Progress returns the study's status and counts.
func (s *Study) Progress(ctx context.Context) (*pb.Progress, error) {
	response, err := unary(ctx, s.client, s.client.stub.GetStudy, &pb.GetStudyRequest{StudyId: s.id})
	return withStopReason(response.GetStudy().GetProgress(), StopBudgetSpent), err
}

// RaiseBudget sets a higher budget, counted from the study's start, so that it can run again.
func (s *Study) RaiseBudget(ctx context.Context, maxMatchings int64) error {
	request := &pb.RaiseBudgetRequest{StudyId: s.id, MaxMatchings: maxMatchings}
	_, err := unary(ctx, s.client, s.client.stub.RaiseBudget, request)
	return err
}
