package stablemate

import (
	"fmt"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"
)

// An Error is a failure with a gRPC status: the server's own, or a check that
// it would fail. Both errors.As and status.Code understand it.
type Error struct {
	Code    codes.Code
	Message string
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
	return &Error{Code: s.Code(), Message: s.Message()}
}
