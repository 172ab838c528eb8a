// How to reach a server. Plain data.

#ifndef ORACLES_CONNECTION_OPTIONS_H_
#define ORACLES_CONNECTION_OPTIONS_H_

#include <memory>
#include <string>

namespace grpc {
class Channel;
}  // namespace grpc

namespace stablemate {

struct ConnectionOptions {
  std::string address;
  // On this machine, where proxy variables must not apply.
  bool local = true;
  bool tls = false;
  std::string tls_roots;  // PEM text; empty for the system's.
  std::string token;
  std::shared_ptr<grpc::Channel> channel;  // If set, nothing is dialled.
};

}  // namespace stablemate

#endif  // ORACLES_CONNECTION_OPTIONS_H_
