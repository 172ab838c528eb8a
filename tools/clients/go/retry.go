package stablemate

import (
	"context"
	"math/rand"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
	"google.golang.org/protobuf/proto"
)

const (
	firstDelay   = 50 * time.Millisecond
	longestDelay = 2 * time.Second
)

// retry repeats a call through an outage of a server that has answered before.
func (c *Client) retry(ctx context.Context, call func() error) error {
	var down outage
	for {
		err := call()
		if err == nil {
			c.reached.Store(true)
			return nil
		}
		if err := contextError(ctx); err != nil {
			return err
		}
		failure := fromGRPC(err)
		if !c.isOutage(failure) {
			return failure
		}
		if !c.reached.Load() {
			return errorf(codes.Unavailable, "cannot reach %s: %s", c.address, failure.Message)
		}
		if err := down.wait(ctx, c, failure); err != nil {
			return err
		}
	}
}

// unary makes one of the stub's unary calls, with retries.
func unary[Request proto.Message, Response any](
	ctx context.Context, c *Client,
	method func(context.Context, Request, ...grpc.CallOption) (Response, error), request Request,
) (response Response, err error) {
	err = c.retry(ctx, func() (err error) {
		response, err = method(ctx, request)
		return explain(err, request)
	})
	return response, err
}

// contextError is ctx.Err, except that gRPC can see a deadline pass just before ctx does.
func contextError(ctx context.Context) error {
	if deadline, ok := ctx.Deadline(); ok && ctx.Err() == nil && !time.Now().Before(deadline) {
		return context.DeadlineExceeded
	}
	return ctx.Err()
}

// isOutage says whether the connection broke, which gRPC reports under three codes.
func (c *Client) isOutage(failure *Error) bool {
	if failure.Code == codes.Canceled {
		return c.conn.GetState() != connectivity.Shutdown
	}
	return failure.Code == codes.Unavailable || isCutOff(failure)
}

// isCutOff says whether a stream ended with no status from the server, as when a proxy finds it idle.
func isCutOff(failure *Error) bool { return failure.Code == codes.Internal && failure.Details == nil }

// An outage paces retries, and gives up when it has lasted too long.
type outage struct {
	since time.Time
	delay time.Duration
}

func (o *outage) wait(ctx context.Context, c *Client, cause *Error) error {
	if o.since.IsZero() {
		*o = outage{since: time.Now(), delay: firstDelay}
	}
	if time.Since(o.since) >= c.retryFor {
		return &Error{cause.Code, "gave up on " + c.address + ": " + cause.Message, cause.Details}
	}
	// Jitter keeps a restarted server's oracles from all returning at once.
	pause := o.delay/2 + time.Duration(rand.Int63n(int64(o.delay/2)))
	if o.delay *= 2; o.delay > longestDelay {
		o.delay = longestDelay
	}
	select {
	case <-time.After(pause):
		return nil
	case <-ctx.Done():
		return ctx.Err()
	}
}
