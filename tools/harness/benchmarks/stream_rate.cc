// Times one 20 x 20 study over loopback, in memory and on disk, against a bare
// stream that carries the same messages and does nothing with them.
//
//   bazel run //tools/harness/benchmarks:stream_rate
//
// Every server is a process of its own. Each time is the best of five.

#include <google/protobuf/util/delimited_message_util.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>

#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "engine/market/generator.h"
#include "oracles/connection.h"
#include "oracles/oracle_client.h"
#include "service/api/convert.h"
#include "tests/support/server_process.h"
#include "tools/harness/simulation/in_process.h"

namespace stablemate {
namespace {

constexpr int kTries = 5;

void Require(const absl::Status& status) {
  if (status.ok()) return;
  std::cerr << status << '\n';
  std::exit(1);
}

// Sends the recorded responses, and reads a report after each one with a batch.
class BareService final : public v1::StudyService::Service {
 public:
  explicit BareService(const std::string& path) {
    std::ifstream file(path, std::ios::binary);
    google::protobuf::io::IstreamInputStream input(&file);
    for (v1::ExchangeResponse next;
         google::protobuf::util::ParseDelimitedFromZeroCopyStream(&next, &input,
                                                                  nullptr);
         next.Clear()) {
      responses_.push_back(next);
    }
  }

  grpc::Status Exchange(
      grpc::ServerContext* /*context*/,
      grpc::ServerReaderWriter<v1::ExchangeResponse, v1::ExchangeRequest>*
          stream) override {
    v1::ExchangeRequest request;
    stream->Read(&request);
    for (const v1::ExchangeResponse& response : responses_) {
      stream->Write(response);
      if (response.has_batch()) stream->Read(&request);
    }
    return grpc::Status::OK;
  }

 private:
  std::vector<v1::ExchangeResponse> responses_;
};

int ServeBare(const std::string& path) {
  BareService service(path);
  int port = 0;
  grpc::ServerBuilder builder;
  const auto server =
      builder
          .AddListeningPort("127.0.0.1:0", grpc::InsecureServerCredentials(),
                            &port)
          .RegisterService(&service)
          .BuildAndStart();
  std::cout << "listening on 127.0.0.1:" << port << std::endl;
  server->Wait();
  return 0;
}

class Benchmark {
 public:
  explicit Benchmark(const std::string& algorithm)
      : algorithm_(algorithm),
        made_(GenerateMarket({.players = 20}, 1).value()) {}

  void Run() {
    const ServerProcess memory({"--in-memory"});
    const ServerProcess disk;
    const TempFolder folder;
    const std::string recording = folder.path() + "/responses";
    Record(memory.address(), recording);
    Process bare({"/proc/self/exe", recording});
    const std::string bare_address = bare.WaitForLine("listening on ");

    double bare_seconds = 1e9;
    double memory_seconds = 1e9;
    double disk_seconds = 1e9;
    for (int i = 0; i < kTries; ++i) {
      bare_seconds =
          std::min(bare_seconds, Seconds([&] { Replay(bare_address); }));
      memory_seconds = std::min(memory_seconds, TimeStudy(memory.address()));
      disk_seconds = std::min(disk_seconds, TimeStudy(disk.address()));
    }
    const auto millions = [this](double seconds) {
      return static_cast<double>(end_.rewards()) / seconds / 1e6;
    };
    absl::PrintF(
        "%-12s %6d batches; million rewards a second: bare %.2f, in memory "
        "%.2f (%.2f of bare), on disk %.2f (%.2f)\n",
        algorithm_, end_.batches(), millions(bare_seconds),
        millions(memory_seconds), bare_seconds / memory_seconds,
        millions(disk_seconds), bare_seconds / disk_seconds);
  }

 private:
  template <typename Work>
  static double Seconds(Work work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    return std::chrono::duration<double>(std::chrono::steady_clock::now() -
                                         start)
        .count();
  }

  TableOracle Oracle() const {
    return OracleFor(made_.market, {}, MeansTable(made_.market, made_.means));
  }

  std::string CreateStudy(const Connection& connection) {
    v1::CreateStudyRequest request;
    request.set_study_id(absl::StrCat("study", studies_++));
    *request.mutable_market() = ToProto(made_.market);
    *request.mutable_settings() = ToProto(Settings{.algorithm = algorithm_});
    v1::CreateStudyResponse response;
    Require(connection.Explain(connection.stub().CreateStudy(
        connection.NewContext().get(), request, &response)));
    return request.study_id();
  }

  double TimeStudy(const std::string& address) {
    const OracleOptions options{.connection = {address},
                                .study_id = CreateStudy(Connection({address}))};
    return Seconds([&] {
      Require(ServeRewards(options, [this](const auto&, auto) {
                return Oracle();
              }).status());
    });
  }

  // Sends the first request, and then what `answer` returns for each response.
  template <typename Answer>
  void Converse(const Connection& connection, Answer answer) {
    const auto context = connection.NewContext();
    const auto stream = connection.stub().Exchange(context.get());
    stream->Write(requests_.front());
    for (v1::ExchangeResponse response; stream->Read(&response);) {
      if (const v1::ExchangeRequest* request = answer(response))
        stream->Write(*request);
    }
    Require(connection.Explain(stream->Finish()));
  }

  void Record(const std::string& address, const std::string& path) {
    const Connection connection({address});
    const TableOracle oracle = Oracle();
    requests_.emplace_back().mutable_attach()->set_study_id(
        CreateStudy(connection));
    std::ofstream file(path, std::ios::binary);
    Converse(
        connection,
        [&](const v1::ExchangeResponse& response)
            -> const v1::ExchangeRequest* {
          google::protobuf::util::SerializeDelimitedToOstream(response, &file);
          end_ = response.finished();
          if (!response.has_batch()) return nullptr;
          Require(AnswerBatch(oracle, /*two_sided=*/false, response.batch(),
                              *requests_.emplace_back().mutable_report()));
          return &requests_.back();
        });
  }

  void Replay(const std::string& address) {
    size_t next = 1;
    Converse(Connection({address}), [&](const v1::ExchangeResponse& response) {
      return response.has_batch() ? &requests_[next++] : nullptr;
    });
  }

  std::string algorithm_;
  GeneratedMarket made_;
  int studies_ = 0;
  std::vector<v1::ExchangeRequest> requests_;
  v1::Progress end_;
};

}  // namespace
}  // namespace stablemate

int main(int argc, char** argv) {
  if (argc > 1) return stablemate::ServeBare(argv[1]);
  for (const std::string algorithm : {"elimination", "adaptive", "certified"}) {
    stablemate::Benchmark(algorithm).Run();
  }
}
