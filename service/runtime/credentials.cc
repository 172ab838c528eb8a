#include "service/runtime/credentials.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/ssl.h>

#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

template <typename T, auto Free>
using Owned = std::unique_ptr<T, decltype([](T* owned) { Free(owned); })>;

BIO* Reading(const std::string& text) {
  return BIO_new_mem_buf(text.data(), static_cast<int>(text.size()));
}

// Loads them as gRPC will. Given its connections by an Acceptor, gRPC would
// start all the same after a failure, and never answer.
bool OpenSslAccepts(const std::string& certificates, const std::string& key) {
  const Owned<SSL_CTX, SSL_CTX_free> context(SSL_CTX_new(TLS_server_method()));
  if (context == nullptr) return false;
  const Owned<BIO, BIO_free> chain(Reading(certificates));
  char no_passphrase[] = "";
  for (bool first = true;; first = false) {
    const Owned<X509, X509_free> next(
        PEM_read_bio_X509_AUX(chain.get(), nullptr, nullptr, no_passphrase));
    if (next == nullptr) break;
    if ((first ? SSL_CTX_use_certificate(context.get(), next.get())
               : SSL_CTX_add1_chain_cert(context.get(), next.get())) != 1)
      return false;
  }
  const Owned<BIO, BIO_free> key_text(Reading(key));
  const Owned<EVP_PKEY, EVP_PKEY_free> secret(
      PEM_read_bio_PrivateKey(key_text.get(), nullptr, nullptr, no_passphrase));
  return SSL_CTX_use_PrivateKey(context.get(), secret.get()) == 1 &&
         SSL_CTX_check_private_key(context.get()) == 1;
}

}  // namespace

absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> MakeCredentials(
    const std::string& certificates, const std::string& key) {
  if (key.empty() != certificates.empty())
    return Invalid(
        Message("tls_incomplete", "TLS needs both a certificate and its key"));
  if (key.empty()) return grpc::InsecureServerCredentials();
  const bool accepted = OpenSslAccepts(certificates, key);
  const char* cause = ERR_reason_error_string(ERR_peek_last_error());
  ERR_clear_error();
  if (!accepted) {
    return Invalid(Message(
        "tls_refused", "OpenSSL refuses the certificate or its key: {cause}",
        absl::NullSafeStringView(cause)));
  }
  grpc::SslServerCredentialsOptions tls;
  tls.pem_key_cert_pairs.push_back({key, certificates});
  return grpc::SslServerCredentials(tls);
}

}  // namespace stablemate
