#include "tools/web/openapi.h"

#include <google/protobuf/descriptor.pb.h>

#include <nlohmann/json.hpp>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "tools/version.h"
#include "tools/web/assets.h"
#include "tools/web/routes.h"

namespace stablemate {
namespace {

namespace pb = google::protobuf;
using Field = pb::FieldDescriptor;
using Json = nlohmann::json;

std::string CommentOn(const auto& described) {
  pb::SourceLocation place;
  described.GetSourceLocation(&place);
  return std::string(absl::StripAsciiWhitespace(
      absl::StrReplaceAll(place.leading_comments, {{"\n ", " "}})));
}

Json Typed(const char* type, const char* format = nullptr) {
  Json schema = {{"type", type}};
  if (format != nullptr) schema["format"] = format;
  return schema;
}

Json Reference(const std::string& name) {
  return {{"$ref", "#/components/schemas/" + name}};
}

class Writer {
 public:
  Json Operation(const Route& route, const pb::MethodDescriptor& method) {
    Json operation = {{"operationId", method.name()},
                      {"tags", {method.service()->name()}},
                      {"description", CommentOn(method)},
                      {"parameters", Json::array()}};
    const bool names_study = route.path.find(kStudyInPath) != route.path.npos;
    if (names_study) {
      operation["parameters"].push_back({{"name", "studyId"},
                                         {"in", "path"},
                                         {"required", true},
                                         {"schema", Typed("string")}});
    }
    if (route.verb == "POST") {
      Json& content = operation["requestBody"]["content"];
      content["application/json"]["schema"] = SchemaOf(*method.input_type());
      if (method.client_streaming())
        content["application/x-ndjson"] = content["application/json"];
    } else {
      AddParameters(*method.input_type(), "", operation["parameters"]);
    }
    Json& answer = operation["responses"]["200"];
    answer["description"] =
        method.server_streaming()
            ? "One such message a line, and last an error if one comes."
            : "Done.";
    answer["content"][method.server_streaming() ? "application/x-ndjson"
                                                : "application/json"]
          ["schema"] = SchemaOf(*method.output_type());
    Json& error = operation["responses"]["default"];
    error["description"] = "The call failed.";
    error["content"]["application/json"]["schema"] = Reference("Error");
    if (route.takes_link()) operation["security"][0]["link"] = Json::array();
    return operation;
  }

  const Json& schemas() const { return schemas_; }

 private:
  void AddParameters(const pb::Descriptor& type, const std::string& prefix,
                     Json& parameters) {
    for (int i = 0; i < type.field_count(); ++i) {
      const Field& field = *type.field(i);
      if (field.message_type() != nullptr) {
        AddParameters(*field.message_type(), prefix + field.json_name() + ".",
                      parameters);
      } else if (field.name() != "study_id") {
        parameters.push_back({{"name", prefix + field.json_name()},
                              {"in", "query"},
                              {"description", CommentOn(field)},
                              {"schema", SchemaOf(field)}});
      }
    }
  }

  Json SchemaOf(const pb::Descriptor& type) {
    if (type.full_name() == "google.protobuf.Timestamp")
      return Typed("string", "date-time");
    if (type.full_name() == "google.protobuf.Any") return Typed("object");
    const std::string name =
        absl::StrReplaceAll(type.full_name(), {{"stablemate.v1.", ""}});
    if (!schemas_.contains(name)) {
      Json& schema = schemas_[name] = Typed("object");
      schema["description"] = CommentOn(type);
      schema["additionalProperties"] = false;
      for (int i = 0; i < type.field_count(); ++i) {
        const Field& field = *type.field(i);
        Json property = SchemaOf(field);
        if (field.is_map()) {
          property = {{"type", "object"}, {"additionalProperties", property}};
        } else if (field.is_repeated()) {
          property = {{"type", "array"}, {"items", property}};
        }
        // What stands beside a reference is ignored.
        if (property.contains("$ref"))
          property = {{"allOf", Json::array({property})}};
        property["description"] = CommentOn(field);
        schema["properties"][field.json_name()] = property;
      }
    }
    return Reference(name);
  }

  // The schema of one element, if the field is a list or a map.
  Json SchemaOf(const Field& field) {
    if (field.is_map()) return SchemaOf(*field.message_type()->map_value());
    switch (field.cpp_type()) {
      case Field::CPPTYPE_MESSAGE:
        return SchemaOf(*field.message_type());
      case Field::CPPTYPE_ENUM: {
        Json schema = Typed("string");
        for (int i = 0; i < field.enum_type()->value_count(); ++i)
          schema["enum"].push_back(field.enum_type()->value(i)->name());
        return schema;
      }
      case Field::CPPTYPE_STRING:
        return Typed("string",
                     field.type() == Field::TYPE_BYTES ? "byte" : nullptr);
      case Field::CPPTYPE_BOOL:
        return Typed("boolean");
      case Field::CPPTYPE_INT32:
      case Field::CPPTYPE_UINT32:
        return Typed("integer", "int32");
      case Field::CPPTYPE_INT64:
      case Field::CPPTYPE_UINT64:
        return Typed("string", "int64");
      default:
        return Typed("number", "double");
    }
  }

  Json schemas_ =
      Json::parse(R"({"Error": {"type": "object", "properties": {"error": {
      "type": "object", "properties": {
        "code": {"type": "integer", "description": "The HTTP status."},
        "status": {"type": "string", "description": "The name of the gRPC status."},
        "message": {"type": "string", "description": "The cause, for people."},
        "details": {"type": "array", "items": {"type": "object"}, "description": "The cause as data: a UserMessage, with an added @type."}}}}}})");
};

}  // namespace

std::string OpenApiJson() {
  pb::FileDescriptorSet files;
  files.ParseFromString(std::string(Assets().at("descriptors.bin")));
  pb::DescriptorPool pool;
  for (const pb::FileDescriptorProto& file : files.file()) pool.BuildFile(file);
  Json api =
      Json::parse(R"({"openapi": "3.0.3", "info": {"title": "Stablemate"},
      "security": [{"token": []}, {}],
      "components": {"securitySchemes": {
        "token": {"type": "http", "scheme": "bearer", "description": "The server's token, if it has one."},
        "link": {"type": "http", "scheme": "bearer", "description": "The secret of a participant's link."}}}})");
  api["info"]["version"] = kVersion;
  Writer writer;
  for (const Route& route : Routes()) {
    api["paths"][std::string(route.path)]
       [absl::AsciiStrToLower(std::string(route.verb))] =
           writer.Operation(route, route.MethodIn(pool));
  }
  api["components"]["schemas"] = writer.schemas();
  return api.dump(1) + '\n';
}

}  // namespace stablemate
