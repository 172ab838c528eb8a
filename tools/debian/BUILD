# One label for each system library. Their headers are on the default include path.

load("@abseil//:libraries.bzl", "ABSEIL_LINKOPTS")
load("@rules_cc//cc:defs.bzl", "cc_library")
load(":precompiled.bzl", "precompiled_header")

package(default_visibility = ["//:__subpackages__"])

precompiled_header(
    name = "basic_headers",
    header = "precompiled.h",
)

precompiled_header(
    name = "protobuf_headers",
    defines = ["STABLEMATE_WITH_PROTOBUF"],
    header = "precompiled.h",
)

cc_library(
    name = "absl",
    linkopts = ABSEIL_LINKOPTS,
    deps = [":basic_headers"],
)

cc_library(
    name = "protobuf",
    linkopts = ["-lprotobuf"],
    deps = [
        ":absl",
        ":protobuf_headers",
    ],
)

cc_library(
    name = "grpc",
    linkopts = [
        "-lgrpc++",
        "-lgrpc",
        "-lgpr",
    ],
    deps = [
        ":absl",
        ":protobuf",
    ],
)

cc_library(
    name = "gtest",
    testonly = True,
    linkopts = [
        "-lgmock_main",
        "-lgmock",
        "-lgtest",
        "-pthread",
    ],
    deps = [":absl"],
)

cc_library(
    name = "csv",
    linkopts = ["-lcsv"],
)

cc_library(
    name = "uchardet",
    linkopts = ["-luchardet"],
)

cc_library(
    name = "utf8proc",
    linkopts = ["-lutf8proc"],
)

cc_library(
    name = "expat",
    linkopts = ["-lexpat"],
)

cc_library(
    name = "xlsxwriter",
    linkopts = ["-lxlsxwriter"],
)

cc_library(
    name = "zip",
    linkopts = ["-lzip"],
)

# gRPC's own health and reflection messages.
GRPC_PROTOS = [
    "grpc/health/v1/health",
    "grpc/reflection/v1/reflection",
]

genrule(
    name = "grpc_proto_sources",
    srcs = [stem + ".proto" for stem in GRPC_PROTOS],
    outs = [stem + suffix for stem in GRPC_PROTOS for suffix in [
        ".pb.cc",
        ".pb.h",
    ]],
    cmd = "/usr/bin/protoc -Itools/debian --cpp_out=$(RULEDIR) $(SRCS)",
)

cc_library(
    name = "grpc_protos",
    srcs = [stem + ".pb.cc" for stem in GRPC_PROTOS],
    hdrs = [stem + ".pb.h" for stem in GRPC_PROTOS],
    copts = ["-w"],
    includes = ["."],
    deps = [":protobuf"],
)

cc_library(
    name = "spdlog",
    defines = [
        "SPDLOG_COMPILED_LIB",
        "SPDLOG_SHARED_LIB",
    ],
    linkopts = [
        "-lspdlog",
        "-lfmt",
    ],
)

cc_library(
    name = "prometheus",
    linkopts = [
        "-lprometheus-cpp-pull",
        "-lprometheus-cpp-core",
    ],
)

cc_library(
    name = "sqlite",
    linkopts = ["-lsqlite3"],
)

cc_library(
    name = "zstd",
    linkopts = ["-lzstd"],
)

cc_library(
    name = "crypto",
    linkopts = ["-lcrypto"],
)

cc_library(
    name = "ssl",
    linkopts = ["-lssl"],
    deps = [":crypto"],
)

cc_library(
    name = "microhttpd",
    linkopts = ["-lmicrohttpd"],
)

# Headers only.
cc_library(name = "cli11")

cc_library(name = "json")

cc_library(
    name = "highway",
    linkopts = ["-lhwy"],
)
