// Package stablemate is a client for Stablemate, which learns stable matchings
// from noisy rewards.
//
//	client, err := stablemate.NewClient("127.0.0.1:7450", stablemate.Options{})
//	study, err := client.CreateStudy(ctx, "demo", market, stablemate.Settings{})
//	result, err := study.Run(ctx, measure)
package stablemate

//go:generate ./generate

import (
	"context"
	"crypto/tls"
	"log"
	"net"
	"os"
	"strings"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/backoff"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/keepalive"

	pb "stablemate.example/client/stablematev1"
)

// Options say how to reach a server. The zero value suits a local one.
type Options struct {
	// TLS turns TLS on. An empty config trusts the system's authorities.
	TLS *tls.Config
	// Token is the bearer token; $STABLEMATE_TOKEN if empty.
	Token string
	// AllowInsecure lets the token go to another machine without TLS.
	AllowInsecure bool
	// RetryFor is how long to wait for a server that went away: ten minutes if
	// zero, and not at all if negative.
	RetryFor time.Duration
}

// A Client is a connection to a server. It is safe for concurrent use.
type Client struct {
	address  string
	retryFor time.Duration
	conn     *grpc.ClientConn
	stub     pb.StudyServiceClient
	reached  atomic.Bool
}

// NewClient returns a client for HOST:PORT or unix:PATH. The first call connects.
func NewClient(address string, options Options) (*Client, error) {
	local, err := isLocal(address)
	if err != nil {
		return nil, err
	}
	transport := insecure.NewCredentials()
	if options.TLS != nil {
		transport = credentials.NewTLS(options.TLS)
	}
	dialOptions := []grpc.DialOption{
		grpc.WithTransportCredentials(transport),
		grpc.WithDisableServiceConfig(),
		grpc.WithKeepaliveParams(keepalive.ClientParameters{Time: 20 * time.Second, Timeout: 20 * time.Second}),
		grpc.WithConnectParams(grpc.ConnectParams{
			Backoff:           backoff.Config{BaseDelay: firstDelay, Multiplier: 2, Jitter: 0.2, MaxDelay: longestDelay},
			MinConnectTimeout: 10 * time.Second,
		}),
	}
	if local {
		dialOptions = append(dialOptions, grpc.WithNoProxy())
	}
	token, err := readToken(options.Token)
	if err != nil {
		return nil, err
	}
	if token != "" {
		if options.TLS == nil && !local && !options.AllowInsecure {
			return nil, invalid("the token would reach %s in plain text; set TLS or AllowInsecure", address)
		}
		dialOptions = append(dialOptions, grpc.WithPerRPCCredentials(token))
	}
	conn, err := grpc.NewClient(address, dialOptions...)
	if err != nil {
		return nil, invalid("the address %q: %v", address, err)
	}
	client := &Client{address: address, retryFor: options.RetryFor, conn: conn, stub: pb.NewStudyServiceClient(conn)}
	if client.retryFor == 0 {
		client.retryFor = 10 * time.Minute
	}
	return client, nil
}

// Close ends the connection. Calls under way fail with codes.Canceled.
func (c *Client) Close() error { return c.conn.Close() }

// CreateStudy creates a study, or returns the one with this id, market and settings.
// One that stopped with a NoiseConflict also takes a new noise scale, and goes on.
// Any BudgetWarning goes to the standard logger.
func (c *Client) CreateStudy(ctx context.Context, id string, market Market, settings Settings) (*Study, error) {
	return c.CreateStudyWithHistory(ctx, id, market, settings, History{})
}

// CreateStudyWithHistory is CreateStudy with rewards to begin with.
func (c *Client) CreateStudyWithHistory(
	ctx context.Context, id string, market Market, settings Settings, history History,
) (*Study, error) {
	requests, err := studyParts(market, settings, history)
	if err != nil {
		return nil, err
	}
	if settings.Algorithm == Budgeted {
		if err := c.requireSecondRelease(ctx, "Budgeted"); err != nil {
			return nil, err
		}
	}
	requests[0].StudyId = id
	var response pb.UploadStudyResponse
	if err := transfer(ctx, c, c.stub.UploadStudy, requests, &response); err != nil {
		return nil, err
	}
	inForce := response.Study.GetSettings()
	if settings.Minimize != inForce.GetMinimize() || settings.NoiseSDAuto != inForce.GetNoiseSdAuto() {
		return nil, errorf(codes.Unimplemented, "the server is too old for Minimize and NoiseSDAuto, "+
			"and has the study %q without them; upgrade it, and use another id", id)
	}
	if len(history.Rows) > 0 && isFromFirstRelease(response.Study) {
		return nil, errorf(codes.Unimplemented, "the server is too old for history, "+
			"and has the study %q without it; upgrade it, and use another id", id)
	}
	if (market.Prior.isSet() || settings.SeatEveryone || settings.StayClose != 0) && isFromFirstRelease(response.Study) {
		return nil, errorf(codes.Unimplemented, "the server is too old for Prior, SeatEveryone and StayClose, "+
			"and has the study %q without them; upgrade it, and use another id", id)
	}
	if warning := response.Study.GetBudgetWarning(); warning != "" {
		log.Printf("stablemate: study %q: %s", id, warning)
	}
	return newStudy(c, response.Study)
}

// studyParts returns the messages that create a study, but for its id.
func studyParts(market Market, settings Settings, history History) ([]*pb.UploadStudyRequest, error) {
	message, err := settings.message()
	if err != nil {
		return nil, err
	}
	marketParts, err := market.parts()
	if err != nil {
		return nil, err
	}
	historyParts, err := history.parts()
	if err != nil {
		return nil, err
	}
	requests := []*pb.UploadStudyRequest{{Settings: message}}
	for _, part := range marketParts {
		requests = append(requests, &pb.UploadStudyRequest{Market: part})
	}
	for _, part := range historyParts {
		requests = append(requests, &pb.UploadStudyRequest{History: part})
	}
	requests[len(requests)-1].Complete = true
	return requests, nil
}

// OpenStudy returns a study that exists.
func (c *Client) OpenStudy(ctx context.Context, id string) (*Study, error) {
	response, err := unary(ctx, c, c.stub.GetStudy, &pb.GetStudyRequest{StudyId: id})
	if err != nil {
		return nil, err
	}
	return newStudy(c, response.Study)
}

func isLocal(address string) (bool, error) {
	if strings.HasPrefix(address, "unix:") {
		return true, nil
	}
	host, _, err := net.SplitHostPort(address)
	if err != nil {
		return false, invalid("the address %q is neither HOST:PORT nor unix:PATH", address)
	}
	return strings.EqualFold(host, "localhost") || net.ParseIP(host).IsLoopback(), nil
}

type bearerToken string

func readToken(token string) (bearerToken, error) {
	if token == "" {
		token = os.Getenv("STABLEMATE_TOKEN")
	}
	token = strings.TrimSpace(token)
	if strings.IndexFunc(token, func(r rune) bool { return r < '!' || r > '~' }) >= 0 {
		return "", invalid("a token is one word of printable ASCII")
	}
	return bearerToken(token), nil
}

func (t bearerToken) GetRequestMetadata(context.Context, ...string) (map[string]string, error) {
	return map[string]string{"authorization": "Bearer " + string(t)}, nil
}

// NewClient has already decided whether plain text will do.
func (bearerToken) RequireTransportSecurity() bool { return false }
