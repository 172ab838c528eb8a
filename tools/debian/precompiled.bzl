"""Precompiles the system headers that most files include.

Parsing them is most of the cost of compiling a file. .bazelrc has every file
include iso646.h first, a standard header that is empty in C++, and the results
stand in for it. GCC takes the one that was made with the file's macros. A file
that depends on none of them gets the empty header, and is only slower.
"""

load("@bazel_tools//tools/cpp:toolchain_utils.bzl", "find_cpp_toolchain")

# Bazel 4 has these built in, and no file to load them from.
# buildifier: disable=native-cc-common
# buildifier: disable=native-cc-info
def _precompiled_header_impl(ctx):
    toolchain = find_cpp_toolchain(ctx)
    features = cc_common.configure_features(ctx = ctx, cc_toolchain = toolchain, requested_features = ctx.features)
    variables = cc_common.create_compile_variables(
        feature_configuration = features,
        cc_toolchain = toolchain,
        user_compile_flags = ctx.fragments.cpp.copts + ctx.fragments.cpp.cxxopts,
        preprocessor_defines = depset(ctx.attr.defines),
        use_pic = True,
    )
    action = {"action_name": "c++-compile", "feature_configuration": features}
    header = ctx.file.header
    output = ctx.actions.declare_file("iso646.h.gch/" + ctx.label.name)
    ctx.actions.run(
        executable = cc_common.get_tool_for_action(**action),
        arguments = cc_common.get_memory_inefficient_command_line(variables = variables, **action) +
                    ["-xc++-header", header.path, "-o", output.path],
        inputs = [header],
        outputs = [output],
        use_default_shell_env = True,
        progress_message = "Precompiling " + ctx.label.name,
    )
    return [CcInfo(compilation_context = cc_common.create_compilation_context(
        headers = depset([output]),
        quote_includes = depset([ctx.bin_dir.path + "/" + ctx.label.package]),
        defines = depset(ctx.attr.defines),
    ))]

precompiled_header = rule(
    implementation = _precompiled_header_impl,
    attrs = {
        "defines": attr.string_list(doc = "Macros for the header, and for all that depends on it."),
        "header": attr.label(allow_single_file = True),
        "_cc_toolchain": attr.label(default = "@bazel_tools//tools/cpp:current_cc_toolchain"),
    },
    fragments = ["cpp"],
)
