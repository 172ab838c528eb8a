// TLS, tokens, and the guards on exposing a server.

#include <gtest/gtest.h>

#include <algorithm>
#include <string>

#include "absl/strings/str_replace.h"
#include "tests/support/cli.h"
#include "tests/support/raw_stream.h"
#include "tests/support/server_process.h"

namespace stablemate {
namespace {

using enum absl::StatusCode;

constexpr char kToken[] = "open-sesame-0123456789";
constexpr char kHealthCheck[] = "/grpc.health.v1.Health/Check";

void RunOpenssl(const Words& arguments) {
  const Ending ending = Process(Words{"/usr/bin/openssl"} + arguments).Wait();
  EXPECT_EQ(ending.exit_code, 0) << ending;
}

// A new self-signed certificate for 127.0.0.1, with its key.
struct Identity {
  Identity() {
    RunOpenssl({"req", "-x509", "-newkey", "ec", "-pkeyopt",
                "ec_paramgen_curve:P-256", "-nodes", "-days", "2", "-subj",
                "/CN=test", "-addext", "subjectAltName=IP:127.0.0.1", "-keyout",
                key, "-out", certificate});
  }

  Words flags() const { return {"--tls-cert", certificate, "--tls-key", key}; }

  TempFolder folder;
  std::string certificate = folder.PathOf("certificate.pem");
  std::string key = folder.PathOf("key.pem");
};

// Every method but health, and one that does not exist.
Words GuardedPaths() {
  Words paths = ReflectionPaths() + Words{"/stablemate.v1.StudyService/None"};
  for (const ApiMethod& method : StudyMethods()) paths.push_back(method.path);
  return paths;
}

class AccessTest : public testing::Test {
 protected:
  Client WithToken(const std::string& token) const {
    return Client({.address = server_.address(),
                   .tls = true,
                   .tls_roots = ReadFile(identity_.certificate),
                   .token = token});
  }

  Words Trusting() const {
    return server_.flag() + Words{"--tls-ca", identity_.certificate};
  }

  // Each is first run without the token.
  void RunEveryCommand(const Words& token_flags, const Words& environment) {
    const auto run = [&](const Words& command, const std::string& input = "") {
      EXPECT_TRUE(FailedWith(RunCli(command + Trusting(), {.input = input}), 1,
                             "needs a bearer token"))
          << command[0] << ' ' << command[1];
      const Ending ending =
          RunCli(command + Trusting() + token_flags,
                 {.input = input, .environment = environment});
      EXPECT_EQ(ending.exit_code, 0) << command[1] << ": " << ending;
      EXPECT_FALSE(absl::StrContains(ending.out + ending.err, kToken));
      return ending.out;
    };
    run({"study", "create", "demo", "--market", kExampleMarket});
    run({"study", "budget", "demo", "--max-matchings", "20000000"});
    run({"study", "tell", "demo", "-"}, FillIn(run({"study", "ask", "demo"})));
    run({"oracle", "--study", "demo", "--means", kExampleMeans});
    for (const Words& command :
         {Words{"study", "show", "demo", "--json"},
          Words{"study", "watch", "demo"}, Words{"study", "list"},
          OnExample("learn") + Words{"--json"}})
      EXPECT_TRUE(absl::StrContains(run(command), "certified")) << command[1];
    EXPECT_TRUE(absl::StrContains(run({"study", "export", "demo"}), "ann,"));
    run({"study", "delete", "demo"});
    EXPECT_FALSE(absl::StrContains(server_.Stop().err, kToken));
  }

  // The reward is a sheet's last column.
  static std::string FillIn(const std::string& sheet) {
    return absl::StrReplaceAll(sheet, {{",\n", ",1\n"}, {",\r\n", ",1\r\n"}});
  }

  const Identity identity_;
  const std::string token_file_ =
      identity_.folder.Write("token", std::string(kToken) + "\r\n");
  ServerProcess server_{identity_.flags() + Words{"--token-file", token_file_}};
};

TEST_F(AccessTest, EveryMethodRefusesAMissingOrWrongToken) {
  const std::string right = kToken;
  for (const std::string& token :
       Words{"", "wrong", right + "0", right.substr(0, right.size() - 1),
             "O" + right.substr(1)}) {
    const Client client = WithToken(token);
    for (const std::string& path : GuardedPaths()) {
      for (const Words& messages : {Words{""}, Words{"\xff"}, Words{}}) {
        EXPECT_TRUE(Is(RawCall(client, path, messages), kUnauthenticated,
                       token.empty() ? "needs a bearer token" : "is wrong"))
            << path << " with " << token;
      }
    }
  }
}

TEST_F(AccessTest, EveryMethodTakesTheRightToken) {
  const Client client = WithToken(kToken);
  for (const std::string& path : GuardedPaths()) {
    const absl::Status status = RawCall(client, path, {""});
    EXPECT_TRUE(status.ok() || Is(status, kNotFound) ||
                Is(status, kInvalidArgument) ||
                (path.ends_with("None") && Is(status, kUnimplemented)))
        << path << ": " << status;
  }
}

TEST_F(AccessTest, OnlyTheBearerSchemeCarriesTheToken) {
  const Client client = WithToken("");
  const auto list = [&](const std::string& header) {
    auto context = client.NewContext();
    context->AddMetadata("authorization", header);
    return RawStream(client.connection().channel(),
                     "/stablemate.v1.StudyService/ListStudies",
                     std::move(context))
        .SendAll({""})
        .Finish();
  };
  const std::string token = kToken;
  EXPECT_TRUE(Is(list("bearer " + token), kOk));
  for (const std::string& header : Words{token, "Basic " + token, "Bearer", ""})
    EXPECT_TRUE(Is(list(header), kUnauthenticated)) << header;
}

TEST_F(AccessTest, EveryMethodRefusesPlainTextEvenWithTheToken) {
  for (const std::string& path : GuardedPaths() + Words{kHealthCheck}) {
    const Client client({.address = server_.address(), .token = kToken});
    EXPECT_TRUE(Is(RawCall(client, path, {""}), kUnavailable)) << path;
  }
  EXPECT_TRUE(Is(RawCall(WithToken(kToken), kHealthCheck, {""}), kOk));
  server_.process().WaitForError(
      "level=warning event=library_message library=\"grpc\"");
}

TEST_F(AccessTest, HealthNeedsNoToken) {
  const Client client = WithToken("");
  EXPECT_TRUE(Is(RawCall(client, kHealthCheck, {""}), kOk));
  EXPECT_TRUE(
      RawStream(client, "/grpc.health.v1.Health/Watch").SendAll({""}).Read());
}

TEST_F(AccessTest, EveryCommandWorksWithATokenFile) {
  // The file wins over the variable.
  RunEveryCommand({"--token-file", token_file_}, {"STABLEMATE_TOKEN=wrong"});
}

TEST_F(AccessTest, EveryCommandWorksWithTheTokenInTheEnvironment) {
  RunEveryCommand({}, {std::string("STABLEMATE_TOKEN=") + kToken});
}

TEST_F(AccessTest, ACommandThatCannotShakeHandsSaysSoInOneLine) {
  const Identity stranger;
  const Words list =
      Words{"study", "list", "--token-file", token_file_} + server_.flag();
  EXPECT_TRUE(FailedWith(RunCli(list), 1, "and without TLS?"));
  for (const Words& trust :
       {Words{"--tls"}, Words{"--tls-ca", stranger.certificate}}) {
    const Ending ending = RunCli(list + trust);
    EXPECT_TRUE(FailedWith(ending, 1, "a certificate that this client trusts"));
    EXPECT_EQ(std::ranges::count(ending.err, '\n'), 1) << ending;
  }
}

TEST_F(AccessTest, ACommandKeepsTheTokenOffAPlainRemoteConnection) {
  // This spelling of the test's own server does not count as local.
  const std::string remote = absl::StrReplaceAll(
      server_.address(), {{"127.0.0.1", "[::ffff:127.0.0.1]"}});
  EXPECT_TRUE(FailedWith(RunCli({"study", "list", "--server", remote,
                                 "--token-file", token_file_}),
                         2, "the token would cross the network in plain text"));
}

TEST(TokenTest, TheServerReadsItFromTheEnvironment) {
  const ServerProcess server({}, {.environment = {"STABLEMATE_TOKEN=secret"}});
  const auto list = [&](const std::string& token) {
    return Client({.address = server.address(), .token = token})
        .Call(&Stub::ListStudies, "");
  };
  EXPECT_TRUE(Is(list("secret"), kOk));
  EXPECT_TRUE(Is(list(""), kUnauthenticated));
}

class RefusalTest : public testing::Test {
 protected:
  // The data folder cannot be made, so even a server whose guard is broken
  // stops before it opens a socket.
  Ending Serve(const Words& flags, const std::string& listen = "127.0.0.1:0") {
    return RunCli(Words{"serve", "--listen", listen, "--data-dir",
                        identity_.key + "/data"} +
                  flags);
  }

  std::string Write(const std::string& name, const std::string& text) const {
    return identity_.folder.Write(name, text);
  }

  const Identity identity_;
};

TEST_F(RefusalTest, ListeningBeyondLoopbackNeedsBothTlsAndAToken) {
  const Words token = {"--token-file", Write("token", kToken)};
  for (const char* address : {"0.0.0.0:0", "[::]:0"}) {
    for (const Words& flags : {Words{}, token, identity_.flags()}) {
      EXPECT_TRUE(
          FailedWith(Serve(flags, address), 2,
                     "give both TLS and a token, or pass --allow-insecure"));
    }
    EXPECT_TRUE(FailedWith(
        Serve(identity_.flags() + token +
              Words{"--allow-insecure", "--metrics-listen", address}),
        2, "--allow-remote-metrics"));
  }
}

TEST_F(RefusalTest, MetricsNeedAPort) {
  EXPECT_TRUE(FailedWith(
      Serve({"--metrics-listen", "unix:" + identity_.folder.PathOf("socket")}),
      2, "not a Unix socket"));
}

TEST_F(RefusalTest, AWeakKeyIsNamed) {
  RunOpenssl({"req", "-x509", "-newkey", "rsa:512", "-nodes", "-subj",
              "/CN=test", "-keyout", identity_.key, "-out",
              identity_.certificate});
  EXPECT_TRUE(FailedWith(Serve(identity_.flags()), 2, "key too small"));
}

TEST_F(RefusalTest, ABadCertificateOrKeyIsNamed) {
  const std::string& certificate = identity_.certificate;
  const std::string& key = identity_.key;
  const auto serve = [&](const std::string& chain, const std::string& secret) {
    return Serve({"--tls-cert", chain, "--tls-key", secret});
  };
  const std::string cut = ReadFile(certificate).substr(0, 200);
  const std::string locked = identity_.folder.PathOf("locked");
  RunOpenssl(
      {"pkey", "-in", key, "-aes128", "-passout", "pass:word", "-out", locked});

  EXPECT_TRUE(FailedWith(serve(Write("empty", ""), key), 2,
                         "empty: it is not a PEM file"));
  EXPECT_TRUE(
      FailedWith(serve(certificate + "x", key), 2, "pemx: cannot read it"));
  EXPECT_TRUE(
      FailedWith(serve(key, certificate), 2, "key.pem: it has no certificate"));
  EXPECT_TRUE(
      FailedWith(serve(Write("chain", ReadFile(certificate) + cut), key), 2,
                 "chain: certificate 2 is damaged"));
  EXPECT_TRUE(
      FailedWith(serve(certificate, Write("half", ReadFile(key).substr(0, 90))),
                 2, "half: it has no private key, or a damaged one"));
  EXPECT_TRUE(FailedWith(serve(certificate, locked), 2,
                         "locked: the key has a passphrase"));
  EXPECT_TRUE(FailedWith(serve(certificate, Identity().key), 2,
                         "key.pem: the key does not belong"));
  EXPECT_TRUE(FailedWith(Serve({"--tls-key", key}), 2,
                         "both --tls-cert and --tls-key"));
  EXPECT_TRUE(FailedWith(RunCli({"study", "list", "--server",
                                 "unix:" + identity_.folder.PathOf("socket"),
                                 "--tls-ca", Write("roots", cut)}),
                         2, "roots: certificate 1 is damaged"));
}

TEST_F(RefusalTest, ABadTokenIsNamedButNotShown) {
  for (const std::string& text :
       Words{"", "\n", "two secrets", std::string(5000, 's')}) {
    const Ending ending = Serve({"--token-file", Write("token", text)});
    EXPECT_TRUE(FailedWith(ending, 2, "token: a token is one word"));
    EXPECT_FALSE(absl::StrContains(ending.err, "secrets"));
  }
}

}  // namespace
}  // namespace stablemate
