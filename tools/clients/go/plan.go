package stablemate

import (
	"context"

	pb "stablemate.example/client/stablematev1"
)

// Plan estimates, by simulation, what budgets would buy and what certifying would cost. It creates
// no study, and the history may be empty. It can take minutes, so allow for that in ctx's deadline.
func (c *Client) Plan(ctx context.Context, market Market, settings Settings, history History) (*pb.PlanResponse, error) {
	parts, err := studyParts(market, settings, history)
	if err != nil {
		return nil, err
	}
	var requests []*pb.PlanRequest
	for _, part := range parts {
		requests = append(requests, &pb.PlanRequest{
			Market: part.Market, Settings: part.Settings, History: part.History, Complete: part.Complete,
		})
	}
	var response pb.PlanResponse
	if err := transfer(ctx, c, c.stub.Plan, requests, &response); err != nil {
		return nil, err
	}
	return &response, nil
}
