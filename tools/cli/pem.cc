#include "tools/cli/pem.h"

#include <openssl/err.h>
#include <openssl/pem.h>
#include <openssl/x509.h>

#include <memory>

#include "absl/cleanup/cleanup.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

using Reader = std::unique_ptr<BIO, decltype(&BIO_free)>;
using OwnedX509 = std::unique_ptr<X509, decltype(&X509_free)>;
using Key = std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)>;

// Without this, OpenSSL would ask on the terminal.
int NoPassphrase(char* /*buffer*/, int /*size*/, int /*writing*/,
                 void* /*data*/) {
  return -1;
}

Reader Read(const std::string& pem) {
  return {BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free};
}

OwnedX509 NextCertificate(const Reader& reader) {
  return {PEM_read_bio_X509_AUX(reader.get(), nullptr, NoPassphrase, nullptr),
          X509_free};
}

}  // namespace

absl::Status CheckCertificates(const std::string& pem) {
  const absl::Cleanup forget_errors = [] { ERR_clear_error(); };
  const Reader reader = Read(pem);
  int count = 0;
  while (NextCertificate(reader) != nullptr) ++count;
  if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE)
    return Invalid("certificate ", count + 1, " is damaged");
  return count > 0 ? absl::OkStatus() : Invalid("it has no certificate");
}

absl::Status CheckPrivateKey(const std::string& pem,
                             const std::string& certificates) {
  const absl::Cleanup forget_errors = [] { ERR_clear_error(); };
  const Key key(
      PEM_read_bio_PrivateKey(Read(pem).get(), nullptr, NoPassphrase, nullptr),
      EVP_PKEY_free);
  if (key == nullptr) {
    return Invalid(
        pem.find("ENCRYPTED") == std::string::npos
            ? "it has no private key, or a damaged one"
            : "the key has a passphrase; remove that with `openssl pkey`");
  }
  const OwnedX509 certificate = NextCertificate(Read(certificates));
  if (certificate == nullptr ||
      X509_check_private_key(certificate.get(), key.get()) != 1) {
    return Invalid(
        "the key does not belong to the first certificate of the chain");
  }
  return absl::OkStatus();
}

}  // namespace stablemate
