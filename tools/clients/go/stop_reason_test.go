package stablemate

import "testing"

func TestEachStopReasonIsGivenEvenByAnOlderServer(t *testing.T) {
	for _, client := range []*Client{startClient(t), ofRelease(2, startClient(t))} {
		study := must(client.CreateStudy(ctx, "s", market, Settings{MaxMatchings: 2}))(t)
		wantEqual(t, must(study.Progress(ctx))(t).StopReason, NotStopped)
		wantEqual(t, must(study.Run(ctx, taste))(t).StopReason, StopBudgetSpent)
		wantEqual(t, study.RaiseBudget(ctx, 10_000), nil)
		wantEqual(t, must(study.Run(ctx, taste))(t).StopReason, StopCertified)
		wantEqual(t, must(study.Progress(ctx))(t).StopReason, StopCertified)
		noisy := must(client.CreateStudy(ctx, "noisy", market, Settings{NoiseSD: 0.01}))(t)
		wantEqual(t, must(noisy.Run(ctx, latencies()))(t).StopReason, StopNoiseConflict)
		wantEqual(t, must(client.Assess(ctx, market, Settings{}, ratings("", 1)))(t).StopReason, StopHistoryTooShort)
	}
}
