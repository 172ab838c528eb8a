#include "service/store/blob.h"

#include <google/protobuf/io/zero_copy_stream_impl_lite.h>
#include <zstd.h>
#include <zstd_errors.h>

#include <array>
#include <memory>

#include "engine/base/status_macros.h"
#include "service/runtime/log.h"

namespace stablemate {
namespace {

constexpr size_t kChunkBytes = 1 << 15;

// Compresses as the message is written, so that it is never whole in memory.
class Compressor final : public google::protobuf::io::CopyingOutputStream {
 public:
  explicit Compressor(size_t message_bytes) {
    thread_local const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)>
        shared(ZSTD_createCCtx(), ZSTD_freeCCtx);
    context_ = shared.get();
    ZSTD_CCtx_reset(context_, ZSTD_reset_session_only);
    ZSTD_CCtx_setParameter(context_, ZSTD_c_compressionLevel, 1);
    ZSTD_CCtx_setParameter(context_, ZSTD_c_checksumFlag, 1);
    ZSTD_CCtx_setPledgedSrcSize(context_, message_bytes);
  }

  bool Write(const void* data, int size) override {
    return Feed({data, static_cast<size_t>(size), 0}, ZSTD_e_continue);
  }

  std::string Finish() && {
    return Feed({}, ZSTD_e_end) ? std::move(blob_) : "";
  }

 private:
  bool Feed(ZSTD_inBuffer input, ZSTD_EndDirective directive) {
    std::array<char, kChunkBytes> chunk;
    while (true) {
      ZSTD_outBuffer output{chunk.data(), chunk.size(), 0};
      const size_t left =
          ZSTD_compressStream2(context_, &output, &input, directive);
      if (ZSTD_isError(left)) {
        Log(LogLevel::kError, "compression_failed",
            {{"cause", ZSTD_getErrorName(left)}});
        return false;
      }
      blob_.append(chunk.data(), output.pos);
      if (directive == ZSTD_e_end ? left == 0 : input.pos == input.size)
        return true;
    }
  }

  ZSTD_CCtx* context_;
  std::string blob_;
};

}  // namespace

std::string ToBlob(const google::protobuf::MessageLite& message) {
  Compressor compressor(message.ByteSizeLong());
  google::protobuf::io::CopyingOutputStreamAdaptor stream(&compressor,
                                                          kChunkBytes);
  if (!message.SerializeToZeroCopyStream(&stream) || !stream.Flush()) return "";
  return std::move(compressor).Finish();
}

absl::Status FromBlob(std::string_view blob,
                      google::protobuf::MessageLite& message) {
  const auto corrupt = [&message](const char* cause) {
    return DataLoss("a stored ", message.GetTypeName(), " is corrupt (", cause,
                    "); restore the store from a backup");
  };
  // Protobuf's own limit; it also covers Zstandard's codes for "no size".
  constexpr uint64_t kLargestMessage = uint64_t{1} << 31;
  const uint64_t size = ZSTD_getFrameContentSize(blob.data(), blob.size());
  if (size >= kLargestMessage) return corrupt("its header is unreadable");
  std::string bytes(size, '\0');
  const size_t code =
      ZSTD_decompress(bytes.data(), size, blob.data(), blob.size());
  if (ZSTD_getErrorCode(code) == ZSTD_error_memory_allocation) {
    return ResourceExhausted(
        Message("out_of_memory", "no memory is left to read a stored {type}",
                message.GetTypeName()));
  }
  if (ZSTD_isError(code)) return corrupt(ZSTD_getErrorName(code));
  if (!message.ParseFromString(bytes)) return corrupt("it does not parse");
  return absl::OkStatus();
}

absl::Status FromFirstBlob(std::string_view& blobs,
                           google::protobuf::MessageLite& message) {
  // An error code is larger than any size, and FromBlob then finds the damage.
  const std::string_view first =
      blobs.substr(0, ZSTD_findFrameCompressedSize(blobs.data(), blobs.size()));
  blobs.remove_prefix(first.size());
  return FromBlob(first, message);
}

}  // namespace stablemate
