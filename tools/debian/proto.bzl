"""C++ code generation with Debian's protoc, for which Bazel has no rule."""

load("@rules_cc//cc:defs.bzl", "cc_library")

def cc_proto(name, src, imports = [], deps = [], grpc = False, visibility = None):
    """Compiles one .proto file, whose import path is relative to its package.

    Args:
      name: The cc_library to define.
      src: The .proto file.
      imports: The files of this package that it imports, directly or not.
      deps: The cc_proto targets of those files.
      grpc: Whether to generate the file's services too.
      visibility: As for cc_library.
    """
    stem = src[:-len(".proto")]
    stems = [stem + ".pb"] + ([stem + ".grpc.pb"] if grpc else [])
    sources = [each + ".cc" for each in stems]
    headers = [each + ".h" for each in stems]
    plugin = "--plugin=protoc-gen-grpc=/usr/bin/grpc_cpp_plugin --grpc_out=$(RULEDIR)" if grpc else ""
    native.genrule(
        name = name + "_sources",
        srcs = [src] + imports,
        outs = sources + headers,
        cmd = "/usr/bin/protoc -I{} --cpp_out=$(RULEDIR) {} $(location {})".format(native.package_name(), plugin, src),
    )
    cc_library(
        name = name,
        srcs = sources,
        hdrs = headers,
        copts = ["-w"],
        includes = ["."],
        visibility = visibility,
        deps = deps + ["//tools/debian:protobuf"] + (["//tools/debian:grpc"] if grpc else []),
    )
