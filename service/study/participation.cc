#include "service/study/participation.h"

#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/rand.h>

#include <algorithm>
#include <memory>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "engine/base/number_phrase.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

constexpr int kKeyBytes = 32;
constexpr int kBlockBytes = 16;
constexpr char kSeparator = '~';  // No study id has one.

unsigned char* Bytes(std::string& text) {
  return reinterpret_cast<unsigned char*>(text.data());
}

absl::StatusOr<std::string> Cipher(std::string key, std::string block,
                                   bool encrypt) {
  const std::unique_ptr<EVP_CIPHER_CTX, void (*)(EVP_CIPHER_CTX*)> context(
      EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
  int written = 0;
  if (context == nullptr || key.size() != kKeyBytes ||
      block.size() != kBlockBytes ||
      EVP_CipherInit_ex(context.get(), EVP_aes_256_ecb(), nullptr, Bytes(key),
                        nullptr, encrypt ? 1 : 0) != 1 ||
      EVP_CIPHER_CTX_set_padding(context.get(), 0) != 1 ||
      EVP_CipherUpdate(context.get(), Bytes(block), &written, Bytes(block),
                       kBlockBytes) != 1)
    return Internal("cannot make a link");
  return block;
}

}  // namespace

absl::StatusOr<store::Participation> Participation::NewKey() {
  std::string key(kKeyBytes, '\0');
  if (RAND_bytes(Bytes(key), kKeyBytes) != 1)
    return Internal("the system has no random numbers for a link");
  store::Participation entry;
  entry.set_key(key);
  return entry;
}

std::string Participation::StudyOf(std::string_view secret) {
  return std::string(secret.substr(0, secret.find(kSeparator)));
}

void Participation::Apply(const store::Participation& entry) {
  if (entry.has_key()) key_ = entry.key();
  if (entry.has_revoked())
    ++revocations_[{entry.revoked().is_arm(), entry.revoked().index()}];
  if (const store::HalfRating& half = entry.half_rating();
      entry.has_half_rating())
    half_ratings_[{half.batch(), half.player(), half.arm(), half.trial()}] =
        half;
}

// Links that were sent must go on working, so this form is fixed.
std::string Participation::PlainCode(Participant holder) const {
  const auto revoked = revocations_.find(holder);
  return absl::StrFormat("%c%07d%08x", holder.is_arm ? 'a' : 'p', holder.index,
                         revoked == revocations_.end() ? 0 : revoked->second);
}

absl::StatusOr<std::string> Participation::SecretOf(const std::string& study,
                                                    Participant holder) const {
  ASSIGN_OR_RETURN(const std::string code,
                   Cipher(key_, PlainCode(holder), /*encrypt=*/true));
  return study + kSeparator + absl::BytesToHexString(code);
}

std::optional<Participant> Participation::HolderOf(
    std::string_view secret) const {
  const std::string code(secret.substr(secret.find(kSeparator) + 1));
  if (code.size() != size_t{2} * kBlockBytes ||
      !std::ranges::all_of(code, absl::ascii_isxdigit))
    return std::nullopt;
  const absl::StatusOr<std::string> plain =
      Cipher(key_, absl::HexStringToBytes(code), /*encrypt=*/false);
  Participant holder;
  if (!plain.ok() || !absl::SimpleAtoi(plain->substr(1, 7), &holder.index))
    return std::nullopt;
  holder.is_arm = plain->front() == 'a';
  if (CRYPTO_memcmp(PlainCode(holder).data(), plain->data(), kBlockBytes) != 0)
    return std::nullopt;
  return holder;
}

const store::HalfRating* Participation::FindHalfRating(
    const TrialKey& trial) const {
  const auto found = half_ratings_.find(trial);
  return found == half_ratings_.end() ? nullptr : &found->second;
}

bool Participation::HasHalfRatings(int64_t batch) const {
  const auto first = half_ratings_.lower_bound({.batch = batch});
  return first != half_ratings_.end() && first->first.batch == batch;
}

absl::Status Participation::CheckAgainstHalfRating(const TrialKey& trial,
                                                   double reward,
                                                   double arm_reward) const {
  const store::HalfRating* half = FindHalfRating(trial);
  if (half == nullptr ||
      half->reward() == (half->by_arm() ? arm_reward : reward))
    return absl::OkStatus();
  return AlreadyExists(
      Message("conflicting_answer",
              " already has another answer: the {side} has given {old}",
              half->by_arm() ? "arm" : "player",
              AllDigitsPhrase("old_reward", half->reward())));
}

}  // namespace stablemate
