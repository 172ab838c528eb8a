#include "tests/support/server_process.h"

#include <algorithm>
#include <utility>

#include "tests/support/cli.h"

namespace stablemate {

ServerProcess::ServerProcess(Words flags, ProcessOptions options)
    : flags_(std::move(flags)), options_(std::move(options)) {
  if (const auto listen = std::ranges::find(flags_, "--listen");
      listen != flags_.end()) {
    address_ = listen[1];
    flags_.erase(listen, listen + 2);
  }
  if (std::ranges::count(flags_, "--data-dir") == 0 &&
      std::ranges::count(flags_, "--in-memory") == 0)
    flags_ = flags_ + Words{"--data-dir", data_.path()};
  Restart();
}

Ending ServerProcess::Stop(int signal) {
  process_->Signal(signal);
  return process_->Wait();
}

void ServerProcess::Restart() {
  process_.emplace(Words{kProgram, "serve", "--listen", address_} + flags_,
                   options_);
  address_ = process_->WaitForLine("listening on ");
}

}  // namespace stablemate
