// ConnectionOptions says how a client reaches a server.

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
  // Whether the server is on this machine. If so, the environment's proxy
  // variables are ignored.
  bool local = true;
  bool tls = false;
  std::string tls_roots;  // PEM text; empty for the system's.
  std::string token;
  std::shared_ptr<grpc::Channel> channel;  // If set, nothing is dialled.
};

}  // namespace stablemate

#endif  // ORACLES_CONNECTION_OPTIONS_H_
