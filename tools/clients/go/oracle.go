package stablemate

import (
	"context"
	"time"

	pb "stablemate.example/client/stablematev1"
)

// Trials slower than reportEvery are reported one by one, and faster ones in bulk.
const reportEvery = 50 * time.Millisecond

// A rewardCache has the rewards measured for the open batch, so that a resent trial is not repeated.
type rewardCache struct {
	names   description
	batch   int64
	rewards map[slot]Reward
	// owed has the reports, of any batch, whose stream ended before their receipt.
	owed []*pb.Report
}

// open forgets earlier batches, and an earlier study of the same id.
func (c *rewardCache) open(names description, batch int64) {
	if !isSameStudy(names.study, c.names.study) {
		c.owed = nil
	} else if batch <= c.batch {
		return
	}
	c.names, c.batch, c.rewards = names, batch, map[slot]Reward{}
}

// An oracle answers batches from the user's callback.
type oracle struct {
	measure        MatchingFunc
	wholeMatchings bool
	cache          *rewardCache
}

// serve answers one stream. It returns nil if the stream is over, whose state then says why.
func (o oracle) serve(ctx context.Context, stream *rewardStream) error {
	defer func() {
		stream.leave()
		o.cache.owed = append(o.cache.owed, stream.snapshot().owed...)
	}()
	for part := stream.nextPart(ctx); part != nil; part = stream.nextPart(ctx) {
		names := stream.snapshot().names
		o.cache.open(names, part.Id)
		r := reply{oracle: o, stream: stream, names: &names, outbox: newOutbox(part.Id, names.study)}
		if err := r.answer(ctx, part); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// A reply is an oracle's work on one part of a batch.
type reply struct {
	oracle
	stream *rewardStream
	names  *description
	outbox *outbox
}

func (r reply) answer(ctx context.Context, part *pb.Batch) error {
	matchings, err := r.names.matchings(part)
	if err != nil {
		return err
	}
	// Deferred, so that even a panic in the callback loses nothing.
	defer r.flush(ctx)
	groups := r.sendKnown(ctx, matchings)
	due := time.Now().Add(reportEvery)
	for _, slots := range groups {
		if ctx.Err() != nil || !r.stream.wants(part.Id) {
			break
		}
		if err := r.carryOut(ctx, slots); err != nil {
			return err
		}
		if time.Now().After(due) {
			r.flush(ctx)
			due = time.Now().Add(reportEvery)
		}
	}
	return nil
}

// sendKnown reports the cached rewards, so that they do not wait for a new
// trial, and returns the other trials, grouped as the callback takes them.
func (r reply) sendKnown(ctx context.Context, matchings [][]slot) (groups [][]slot) {
	for _, slots := range matchings {
		var fresh []slot
		for i, s := range slots {
			if reward, known := r.cache.rewards[s]; known {
				r.add(ctx, s, reward)
			} else if r.wholeMatchings {
				fresh = append(fresh, s)
			} else {
				groups = append(groups, slots[i:i+1])
			}
		}
		if len(fresh) > 0 {
			groups = append(groups, fresh)
		}
	}
	r.flush(ctx)
	return groups
}

// carryOut measures trials. One bad reward does not cost the others.
func (r reply) carryOut(ctx context.Context, slots []slot) (firstFault error) {
	rewards, err := r.measure(ctx, r.names.trials(r.outbox.batch, slots))
	if err != nil {
		return err
	}
	if len(rewards) != len(slots) {
		return invalid("the callback returned %d rewards for %d trials", len(rewards), len(slots))
	}
	for i, s := range slots {
		if fault := r.names.check(r.names.trial(r.outbox.batch, s), rewards[i]); fault == nil {
			r.cache.rewards[s] = rewards[i]
			r.add(ctx, s, rewards[i])
		} else if firstFault == nil {
			firstFault = fault
		}
	}
	return firstFault
}

func (r reply) add(ctx context.Context, s slot, reward Reward) {
	if r.outbox.add(s, reward); r.outbox.full() {
		r.flush(ctx)
	}
}

func (r reply) flush(ctx context.Context) { r.stream.send(ctx, r.outbox.take()) }
