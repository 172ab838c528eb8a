package stablemate

import (
	"fmt"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/known/anypb"

	pb "stablemate.example/client/stablematev1"
)

// An Error is a failure with a gRPC status: the server's own, or a check that
// it would fail. Both errors.As and status.Code understand it.
type Error struct {
	Code    codes.Code
	Message string
	// Details has the server's message as data: a code such as "unknown_arm", and the values in
	// its text. It is nil if the client found the fault, or the server is older than release 0.3.
	Details *pb.UserMessage
}

func (e *Error) Error() string { return fmt.Sprintf("stablemate: %s: %s", e.Code, e.Message) }

// GRPCStatus serves status.Code and status.FromError.
func (e *Error) GRPCStatus() *status.Status { return status.New(e.Code, e.Message) }

func errorf(code codes.Code, format string, args ...any) *Error {
	return &Error{Code: code, Message: fmt.Sprintf(format, args...)}
}

func invalid(format string, args ...any) error {
	return errorf(codes.InvalidArgument, format, args...)
}

func tooOld(what string) *Error {
	return errorf(codes.Unimplemented, "the server is too old for %s; upgrade it", what)
}

func fromGRPC(err error) *Error {
	s := status.Convert(err)
	return newError(s.Code(), s.Message(), s.Proto().GetDetails())
}

func newError(code codes.Code, message string, details []*anypb.Any) *Error {
	for _, detail := range details {
		if data := new(pb.UserMessage); detail.UnmarshalTo(data) == nil {
			return &Error{Code: code, Message: message, Details: data}
		}
	}
	return &Error{Code: code, Message: message}
}

// checkSendable refuses a request with text that is not UTF-8. gRPC would
// report that as Internal, which looks like a stream that was cut off.
func checkSendable(request proto.Message) error {
	if _, err := proto.Marshal(request); err != nil {
		return invalid("cannot send the request: %v", err)
	}
	return nil
}

// explain returns the error of sending a request, or the request's own fault if it has one.
func explain(err error, request proto.Message) error {
	if status.Code(err) == codes.Internal {
		if fault := checkSendable(request); fault != nil {
			return fault
		}
	}
	return err
}
