package stablemate

import (
	"context"
	"io"
	"sync"
	"time"

	"google.golang.org/grpc/codes"

	pb "stablemate.example/client/stablematev1"
)

// leaveTime is how long a stream that is being left may take to deliver its last reports.
const leaveTime = 5 * time.Second

// A rewardStream is one Exchange call. It reads all the time, so the server
// never waits on a slow trial, and it outlives the caller's context, so that
// what was measured can still be delivered.
type rewardStream struct {
	call    pb.StudyService_ExchangeClient
	cancel  context.CancelFunc
	changed chan struct{}
	ended   chan struct{}
	// hasReported belongs to the goroutine that sends.
	hasReported bool

	mutex sync.Mutex
	state streamState
}

type streamState struct {
	names       description
	parts       []*pb.Batch
	newestBatch int64
	hasReceipt  bool
	finished    bool
	failure     *Error
	// owed has the reports without a receipt, the oldest first.
	owed []*pb.Report
}

func (s streamState) over() bool { return s.finished || s.failure != nil }

// openStream never fails: a stream that could not open has a failure in its state.
func openStream(ctx context.Context, stub pb.StudyServiceClient, attach *pb.Attach) *rewardStream {
	detached, cancel := context.WithCancel(context.Background())
	s := &rewardStream{cancel: cancel, changed: make(chan struct{}, 1), ended: make(chan struct{})}
	stop := s.cancelAfter(ctx, 0)
	call, err := stub.Exchange(detached)
	stop()
	if err != nil {
		s.state.failure = fromGRPC(err)
		close(s.ended)
		return s
	}
	s.call = call
	go s.read()
	s.write(ctx, &pb.ExchangeRequest{Kind: &pb.ExchangeRequest_Attach{Attach: attach}})
	return s
}

// cancelAfter cancels the stream some time after ctx ends, unless stopped first.
func (s *rewardStream) cancelAfter(ctx context.Context, grace time.Duration) (stop func()) {
	stopped := make(chan struct{})
	go func() {
		select {
		case <-stopped:
		case <-ctx.Done():
			timer := time.AfterFunc(grace, s.cancel)
			<-stopped
			timer.Stop()
		}
	}()
	return func() { close(stopped) }
}

func (s *rewardStream) write(ctx context.Context, request *pb.ExchangeRequest) {
	defer s.cancelAfter(ctx, leaveTime)()
	_ = s.call.Send(request) // If it fails, Recv has the cause.
}

func (s *rewardStream) send(ctx context.Context, report *pb.Report) {
	if report != nil {
		s.hasReported = true
		s.mutex.Lock()
		s.state.owed = append(s.state.owed, report)
		s.mutex.Unlock()
		s.write(ctx, &pb.ExchangeRequest{Kind: &pb.ExchangeRequest_Report{Report: report}})
	}
}

func (s *rewardStream) read() {
	defer close(s.ended)
	for {
		response, err := s.call.Recv()
		s.mutex.Lock()
		s.state.receive(response, err)
		s.mutex.Unlock()
		select {
		case s.changed <- struct{}{}:
		default:
		}
		if err != nil {
			return
		}
	}
}

func (s *streamState) receive(response *pb.ExchangeResponse, err error) {
	if response.GetReceipt() != nil && len(s.owed) > 0 {
		s.owed = s.owed[1:]
	}
	refusal := response.GetReceipt().GetRefusal()
	switch {
	case s.over():
	case err == io.EOF:
		s.failure = errorf(codes.Unavailable, "the server ended the stream early")
	case err != nil:
		s.failure = fromGRPC(err)
	case refusal != nil && codes.Code(refusal.Code) != codes.AlreadyExists:
		s.failure = newError(codes.Code(refusal.Code), refusal.Message, refusal.Details)
	default:
		s.names.add(response.Description)
		s.hasReceipt = s.hasReceipt || response.Receipt != nil
		if batch := response.Batch; batch != nil {
			if batch.Id != s.newestBatch {
				s.parts, s.newestBatch = nil, batch.Id
			}
			s.parts = append(s.parts, batch)
		}
		s.finished = response.Finished != nil
	}
}

func (s *rewardStream) snapshot() streamState {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.state
}

// wants says whether trials of this batch are still worth starting.
func (s *rewardStream) wants(batch int64) bool {
	state := s.snapshot()
	return !state.over() && batch == state.newestBatch
}

// nextPart returns the next part of a batch, or nil once the stream or ctx is over.
func (s *rewardStream) nextPart(ctx context.Context) *pb.Batch {
	for ctx.Err() == nil && !s.snapshot().over() {
		if part := s.popPart(); part != nil {
			return part
		}
		select {
		case <-s.changed:
		case <-ctx.Done():
		}
	}
	return nil
}

func (s *rewardStream) popPart() (part *pb.Batch) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(s.state.parts) > 0 {
		part, s.state.parts = s.state.parts[0], s.state.parts[1:]
	}
	return part
}

// leave closes the stream, after the receipts that are owed.
func (s *rewardStream) leave() {
	defer s.cancel()
	if state := s.snapshot(); state.finished || state.names.study == nil {
		return
	}
	_ = s.call.CloseSend() // If it fails, the stream has ended.
	timer := time.AfterFunc(leaveTime, s.cancel)
	defer timer.Stop()
	<-s.ended
}
