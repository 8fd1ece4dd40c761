"""Prints Spark Connect's messages, enums, methods and client defaults, from the pyspark package."""

import importlib
import importlib.util
import json
import re
import sys
import types
from pathlib import Path

from google.protobuf.descriptor_pb2 import FieldDescriptorProto

# Empty parents, since importing the real ones needs pandas and grpcio.
home = Path(importlib.util.find_spec("pyspark").submodule_search_locations[0])
for package in ["", "sql", "sql/connect", "sql/connect/proto"]:
    name = ".".join(["pyspark", *filter(None, package.split("/"))])
    sys.modules[name] = types.ModuleType(name)
    sys.modules[name].__path__ = [str(home / package)]
base = importlib.import_module("pyspark.sql.connect.proto.base_pb2").DESCRIPTOR

described = {}


def type_of(field):
    named = field.message_type or field.enum_type
    return named.full_name if named else FieldDescriptorProto.Type.Name(field.type)[5:].lower()


def describe(message):
    if message.full_name in described:
        return
    described[message.full_name] = {
        field.name: {"id": field.number, "type": type_of(field), "repeated": field.is_repeated} for field in message.fields
    }
    for field in message.fields:
        if field.message_type:
            describe(field.message_type)
        if field.enum_type:
            described[field.enum_type.full_name] = {value.name: value.number for value in field.enum_type.values}


methods = {}
for method in base.services_by_name["SparkConnectService"].methods:
    describe(method.input_type)
    describe(method.output_type)
    methods[method.name] = [method.input_type.name, method.output_type.name, method.server_streaming]

client = (home / "sql/connect/client/core.py").read_text()
defaults = dict(re.findall(r"^ +(GRPC_\w+) = ([\d *]+)$", client, re.MULTILINE))
json.dump({"types": described, "methods": methods, "defaults": defaults}, sys.stdout)
