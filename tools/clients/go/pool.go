package stablemate

import (
	"context"
	"time"

	pb "stablemate.example/client/stablematev1"
)

// A Lease has the terms on which a worker of a pool takes matchings, which no other worker then gets.
type Lease struct {
	// Matchings is the most to take at a time; 1 if zero.
	Matchings int32
	// Time is how long the worker may take to answer them all; an hour if zero.
	Time time.Duration
}

func (l Lease) message() *pb.Lease {
	return &pb.Lease{Matchings: l.Matchings, Seconds: l.Time.Seconds()}
}

// InPool runs as a worker of the pool.
func InPool(lease Lease) RunOption {
	return func(attach *pb.Attach) { attach.Lease = lease.message() }
}

// AskInPool is Ask for a worker of the pool. It returns the trials that the
// worker holds, or else the next that are free; none while the others hold them
// all. An empty worker id stands for this Study's own, which is random.
func (s *Study) AskInPool(ctx context.Context, worker string, lease Lease) ([][]Trial, error) {
	if worker == "" {
		worker = s.oracleID
	}
	return s.ask(ctx, &pb.AskRequest{StudyId: s.id, WorkerId: worker, Lease: lease.message()})
}
