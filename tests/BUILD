load("@rules_cc//cc:defs.bzl", "cc_test")

cc_test(
    name = "cli_test",
    size = "medium",
    srcs = ["cli_test.cc"],
    deps = [
        "//tests/support:cli",
        "//tests/support:server_process",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "interruption_test",
    size = "medium",
    srcs = ["interruption_test.cc"],
    deps = [
        "//tests/support:cli",
        "//tests/support:server_process",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "reference_runs_test",
    size = "medium",
    srcs = ["reference_runs_test.cc"],
    data = glob(["data/reference-runs/*/*"]),
    deps = [
        "//tests/support:cli",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "reward_stream_test",
    size = "medium",
    srcs = ["reward_stream_test.cc"],
    deps = [
        "//tests/support:client",
        "//tests/support:server_process",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "service_test",
    size = "medium",
    srcs = ["service_test.cc"],
    deps = [
        "//tests/support:client",
        "//tests/support:server_process",
        "//tools/debian:absl",
        "//tools/debian:grpc_protos",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "crash_test",
    size = "medium",
    srcs = ["crash_test.cc"],
    deps = [
        "//tests/support:client",
        "//tests/support:living_script",
        "//tests/support:study_cli",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "feedback_test",
    size = "medium",
    srcs = ["feedback_test.cc"],
    deps = [
        "//tests/support:sheets",
        "//tests/support:study_cli",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "storage_test",
    size = "medium",
    srcs = ["storage_test.cc"],
    data = ["data/store-v1/studies.sqlite"],
    deps = [
        "//service/store",
        "//tests/support:raw_stream",
        "//tests/support:study_cli",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "backup_test",
    size = "medium",
    srcs = ["backup_test.cc"],
    deps = [
        "//service/store",
        "//tests/support:study_cli",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "listening_test",
    size = "medium",
    srcs = ["listening_test.cc"],
    deps = [
        "//service/runtime",
        "//tests/support:cli",
        "//tests/support:metrics_page",
        "//tests/support:server_process",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "access_test",
    size = "medium",
    srcs = ["access_test.cc"],
    deps = [
        "//tests/support:cli",
        "//tests/support:raw_stream",
        "//tests/support:server_process",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "malformed_test",
    size = "medium",
    srcs = ["malformed_test.cc"],
    deps = [
        "//tests/support:cli",
        "//tests/support:raw_stream",
        "//tests/support:server_process",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "operations_test",
    size = "medium",
    srcs = ["operations_test.cc"],
    deps = [
        "//tests/support:cli",
        "//tests/support:metrics_page",
        "//tests/support:raw_stream",
        "//tests/support:server_process",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "pinned_store_test",
    size = "medium",
    srcs = ["pinned_store_test.cc"],
    data = glob(["data/store-v*/*"]),
    deps = [
        "//tests/support:sheets",
        "//tests/support:study_cli",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "conformance_test",
    size = "medium",
    srcs = ["conformance_test.cc"],
    data = ["//tests/support:faulty_oracle"],
    deps = [
        "//tests/support:cli",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "verdict_test",
    size = "medium",
    srcs = ["verdict_test.cc"],
    deps = [
        "//tests/support:study_cli",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "new_learner_test",
    size = "small",
    srcs = ["new_learner_test.cc"],
    deps = [
        "//engine/algorithm",
        "//engine/learner",
        "//engine/market",
        "//engine/testing",
        "//service/api",
        "//service/store",
        "//tools/debian:absl",
        "//tools/debian:gtest",
        "//tools/harness/experiment",
    ],
)

cc_test(
    name = "record_test",
    size = "medium",
    srcs = ["record_test.cc"],
    data = ["data/store-v1/studies.sqlite"],
    deps = [
        "//service",
        "//service/api",
        "//service/runtime",
        "//service/study",
        "//tests/support:living_script",
        "//tests/support:power_cut",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "living_test",
    size = "medium",
    srcs = ["living_test.cc"],
    deps = [
        "//tests/support:client",
        "//tests/support:sheets",
        "//tests/support:study_cli",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "pool_test",
    size = "medium",
    srcs = ["pool_test.cc"],
    deps = [
        "//tests/support:client",
        "//tests/support:study_cli",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "few_rounds_test",
    size = "medium",
    srcs = ["few_rounds_test.cc"],
    deps = [
        "//tests/support:sheets",
        "//tests/support:study_cli",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "ordinary_files_test",
    size = "medium",
    srcs = ["ordinary_files_test.cc"],
    data = glob(["data/ordinary-files/*/*"]),
    deps = [
        "//tests/support:cli",
        "//tests/support:server_process",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "sheet_keys_test",
    size = "medium",
    srcs = ["sheet_keys_test.cc"],
    deps = [
        "//tests/support:sheets",
        "//tests/support:study_cli",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)
