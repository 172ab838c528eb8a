load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")

cc_binary(
    name = "stablemate",
    srcs = ["main.cc"],
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        ":backup_commands",
        ":commands",
        ":conformance_command",
        ":experiment_command",
        ":feedback_commands",
        ":generate_command",
        ":learn_command",
        ":oracle_command",
        ":serve_command",
        ":solve_command",
        ":study_commands",
    ],
)

cc_library(
    name = "command",
    srcs = ["command.cc"],
    hdrs = ["command.h"],
    deps = [
        ":version",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:absl",
        "//tools/debian:cli11",
    ],
)

cc_library(
    name = "commands",
    hdrs = ["commands.h"],
    deps = [":command"],
)

cc_library(
    name = "pem",
    srcs = ["pem.cc"],
    hdrs = ["pem.h"],
    deps = [
        "//tools/debian:absl",
        "//tools/debian:crypto",
    ],
)

cc_library(
    name = "connection_flags",
    srcs = ["connection_flags.cc"],
    hdrs = ["connection_flags.h"],
    deps = [
        ":command",
        ":pem",
        "//engine:quote",
        "//oracles:connection_options",
        "//service:listen_address",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "feedback_commands",
    srcs = ["feedback_commands.cc"],
    deps = [
        ":commands",
        ":feedback_sheet",
        ":study_target",
        ":text_table",
        ":wording",
        "//engine:quote",
        "//tools/cli/tables:place",
    ],
)

cc_library(
    name = "feedback_sheet",
    srcs = ["feedback_sheet.cc"],
    hdrs = ["feedback_sheet.h"],
    deps = [
        "//engine:quote",
        "//engine:status_macros",
        "//proto:trials",
        "//service:convert",
        "//tools/cli/tables:csv_writer",
        "//tools/cli/tables:names",
        "//tools/cli/tables:table_reader",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "generate_command",
    srcs = ["generate_command.cc"],
    deps = [
        ":commands",
        "//engine:generator",
        "//tools/cli/tables:market_writer",
    ],
)

cc_library(
    name = "input_flags",
    srcs = ["input_flags.cc"],
    hdrs = ["input_flags.h"],
    deps = [
        ":command",
        "//engine:algorithm",
        "//engine:setting_table",
        "//engine:settings",
        "//oracles:table_oracle",
        "//tools/cli/tables:inputs",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "learn_command",
    srcs = ["learn_command.cc"],
    deps = [
        ":commands",
        ":connection_flags",
        ":input_flags",
        ":oracle_child",
        ":private_server",
        ":progress_line",
        ":result_flags",
        ":signals",
        ":study_client",
        ":wording",
        "//engine:learner",
        "//service:convert",
        "//service:result",
        "//tools/debian:absl",
        "//tools/harness/simulation:in_process",
    ],
)

cc_library(
    name = "oracle_child",
    srcs = ["oracle_child.cc"],
    hdrs = ["oracle_child.h"],
    deps = [
        "//oracles:connection_options",
        "//oracles:table_oracle",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "oracle_command",
    srcs = ["oracle_command.cc"],
    deps = [
        ":commands",
        ":connection_flags",
        ":input_flags",
        ":oracle_child",
        ":wording",
        "//oracles:oracle_client",
        "//service:convert",
        "//tools/cli/tables:names",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "private_server",
    srcs = ["private_server.cc"],
    hdrs = ["private_server.h"],
    deps = [
        "//engine:status_macros",
        "//service:log",
        "//service:server",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "progress_line",
    srcs = ["progress_line.cc"],
    hdrs = ["progress_line.h"],
)

cc_library(
    name = "result_flags",
    srcs = ["result_flags.cc"],
    hdrs = ["result_flags.h"],
    deps = [
        ":command",
        ":result_json",
        ":result_text",
        ":wording",
        "//proto:service",
    ],
)

cc_library(
    name = "result_json",
    srcs = ["result_json.cc"],
    hdrs = ["result_json.h"],
    deps = [
        ":wording",
        "//engine:quote",
        "//proto:service",
        "//tools/debian:json",
        "//tools/debian:protobuf",
    ],
)

cc_library(
    name = "result_text",
    srcs = ["result_text.cc"],
    hdrs = ["result_text.h"],
    deps = [
        ":text_table",
        ":wording",
        "//engine:algorithm",
        "//proto:service",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "data_dir",
    srcs = ["data_dir.cc"],
    hdrs = ["data_dir.h"],
    deps = [":command"],
)

cc_library(
    name = "backup_commands",
    srcs = ["backup_commands.cc"],
    deps = [
        ":commands",
        ":data_dir",
        "//engine:quote",
        "//service/store:backup",
    ],
)

cc_library(
    name = "serve_command",
    srcs = ["serve_command.cc"],
    deps = [
        ":commands",
        ":connection_flags",
        ":data_dir",
        ":signals",
        "//engine:quote",
        "//service:library_log",
        "//service:log",
        "//service:server",
    ],
)

cc_library(
    name = "signals",
    srcs = ["signals.cc"],
    hdrs = ["signals.h"],
)

cc_library(
    name = "solve_command",
    srcs = ["solve_command.cc"],
    deps = [
        ":commands",
        ":input_flags",
        ":result_json",
        ":result_text",
        "//engine:quote",
        "//engine:stable_matching",
        "//service:convert",
    ],
)

cc_library(
    name = "study_client",
    srcs = ["study_client.cc"],
    hdrs = ["study_client.h"],
    deps = [
        "//engine:market",
        "//engine:settings",
        "//engine:status_macros",
        "//oracles:connection",
        "//oracles:connection_options",
        "//proto:service",
        "//service:convert",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "study_commands",
    srcs = ["study_commands.cc"],
    deps = [
        ":commands",
        ":input_flags",
        ":result_flags",
        ":result_json",
        ":study_target",
        ":text_table",
        ":wording",
    ],
)

cc_library(
    name = "study_target",
    hdrs = ["study_target.h"],
    deps = [
        ":command",
        ":connection_flags",
        ":study_client",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "text_table",
    srcs = ["text_table.cc"],
    hdrs = ["text_table.h"],
    deps = [
        "//engine:quote",
        "//tools/debian:absl",
        "//tools/debian:utf8proc",
    ],
)

cc_library(
    name = "version",
    hdrs = ["version.h"],
)

cc_library(
    name = "wording",
    srcs = ["wording.cc"],
    hdrs = ["wording.h"],
    deps = [
        ":command",
        ":text_table",
        "//proto:study",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "experiment_command",
    srcs = ["experiment_command.cc"],
    deps = [
        ":commands",
        ":connection_flags",
        ":input_flags",
        ":progress_line",
        ":sweep_servers",
        ":sweep_summary",
        ":text_table",
        "//engine:quote",
        "//tools/debian:absl",
        "//tools/harness/experiment:results_file",
    ],
)

cc_library(
    name = "conformance_command",
    srcs = ["conformance_command.cc"],
    deps = [
        ":commands",
        ":signals",
        "//engine:quote",
        "//tools/debian:absl",
        "//tools/debian:json",
        "//tools/harness/conformance:runner",
    ],
)

cc_library(
    name = "sweep_summary",
    srcs = ["sweep_summary.cc"],
    hdrs = ["sweep_summary.h"],
    deps = [
        ":text_table",
        "//tools/debian:absl",
        "//tools/harness/experiment:results_file",
    ],
)

cc_library(
    name = "sweep_servers",
    srcs = ["sweep_servers.cc"],
    hdrs = ["sweep_servers.h"],
    deps = [
        ":study_client",
        "//oracles:oracle_client",
        "//oracles:tape",
        "//service:convert",
        "//tools/debian:absl",
        "//tools/harness/experiment:sweep",
    ],
)
