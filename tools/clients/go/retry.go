package stablemate

import (
	"context"
	"math/rand"
	"regexp"
	"strings"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/connectivity"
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
func unary[Request, Response any](
	ctx context.Context, c *Client,
	method func(context.Context, Request, ...grpc.CallOption) (Response, error), request Request,
) (response Response, err error) {
	err = c.retry(ctx, func() (err error) {
		response, err = method(ctx, request)
		return err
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

// isUpdate says whether an update of the study ended a stream. Only the text tells that from an outage.
func isUpdate(failure *Error) bool {
	return failure.Code == codes.Unavailable && strings.HasPrefix(failure.Message, "the study was updated")
}

// isCutOff says whether a stream ended with no status, as when a proxy finds it idle.
// Only gRPC's text tells that from a real Internal error.
func isCutOff(failure *Error) bool {
	return failure.Code == codes.Internal && cutOffTexts.MatchString(failure.Message)
}

var cutOffTexts = regexp.MustCompile("RST_STREAM|without sending trailers|unexpected EOF")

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
		return errorf(cause.Code, "gave up on %s: %s", c.address, cause.Message)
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
