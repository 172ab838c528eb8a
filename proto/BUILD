load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/debian:proto.bzl", "cc_proto")

package(default_visibility = [
    "//oracles:__subpackages__",
    "//service:__subpackages__",
    "//tests:__subpackages__",
    "//tools:__subpackages__",
])

filegroup(
    name = "files",
    srcs = glob(["stablemate/v1/*.proto"]),
)

cc_proto(
    name = "market",
    src = "stablemate/v1/market.proto",
)

cc_proto(
    name = "study",
    src = "stablemate/v1/study.proto",
)

cc_proto(
    name = "trials",
    src = "stablemate/v1/trials.proto",
    imports = ["stablemate/v1/study.proto"],
    deps = [":study"],
)

cc_proto(
    name = "service",
    src = "stablemate/v1/service.proto",
    grpc = True,
    imports = [
        "stablemate/v1/market.proto",
        "stablemate/v1/study.proto",
        "stablemate/v1/trials.proto",
    ],
    deps = [
        ":market",
        ":study",
        ":trials",
    ],
)

cc_proto(
    name = "environment",
    src = "stablemate/v1/environment.proto",
    grpc = True,
    imports = [
        "stablemate/v1/market.proto",
        "stablemate/v1/study.proto",
    ],
    deps = [
        ":market",
        ":study",
    ],
)

cc_proto(
    name = "programme",
    src = "stablemate/v1/programme.proto",
    grpc = True,
    imports = [
        "stablemate/v1/market.proto",
        "stablemate/v1/service.proto",
        "stablemate/v1/study.proto",
        "stablemate/v1/trials.proto",
    ],
    deps = [":service"],
)

# With the comments, which the generated code lacks.
genrule(
    name = "descriptors",
    srcs = [":files"],
    outs = ["descriptors.bin"],
    cmd = "/usr/bin/protoc -Iproto --include_imports --include_source_info -o$@ stablemate/v1/programme.proto",
)

cc_library(
    name = "server_level",
    hdrs = ["server_level.h"],
    deps = [":study"],
)
