"""A gNMI client on grpcio, with message definitions of its own, driven by lines of JSON.

Each line is {id, rpc, request, metadata}. For Subscribe, `rpc` is open, send, read or cancel, and
`stream` names the call. The answer is {id, response} or {id, code, details}.
"""
import json
import queue
import sys
import threading

import grpc
from google.protobuf import descriptor_pb2, descriptor_pool, json_format, message_factory

# Fields are NAME:NUMBER:TYPE. "*" marks one that repeats, and "?" a member of the oneof.
MESSAGES = {
    "KeyEntry": "key:1:string value:2:string",
    "PathElem": "name:1:string *key:2:KeyEntry",
    "Path": "*element:1:string origin:2:string *elem:3:PathElem target:4:string",
    "Decimal": "digits:1:int64 precision:2:uint32",
    "Scalars": "*element:1:Typed",
    "Typed": "?string_val:1:string ?int_val:2:int64 ?uint_val:3:uint64 ?bool_val:4:bool "
    "?bytes_val:5:bytes ?float_val:6:float ?decimal_val:7:Decimal ?leaflist_val:8:Scalars "
    "?json_val:10:string ?json_ietf_val:11:string ?ascii_val:12:string ?double_val:14:double",
    "Update": "path:1:Path val:3:Typed",
    "Notification": "timestamp:1:int64 prefix:2:Path *update:4:Update *delete:5:Path atomic:6:bool",
    "Model": "name:1:string organization:2:string version:3:string",
    "Nothing": "",
    "Duration": "seconds:1:int64 nanos:2:int32",
    "Timed": "rollback_duration:1:Duration",
    "Commit": "id:1:string ?commit:2:Timed ?confirm:3:Nothing ?cancel:4:Nothing "
    "?set_rollback_duration:5:Timed",
    "Depth": "level:1:uint32",
    "Extension": "?master_arbitration:2:Nothing ?commit:4:Commit ?depth:5:Depth",
    "CapabilitiesRequest": "*extension:1:Extension",
    "CapabilitiesResponse": "*supported_models:1:Model *supported_encodings:2:int32 version:3:string",
    "GetRequest": "prefix:1:Path *path:2:Path type:3:int32 encoding:5:int32 *use_models:6:Model "
    "*extension:7:Extension",
    "GetResponse": "*notification:1:Notification",
    "SetRequest": "prefix:1:Path *delete:2:Path *replace:3:Update *update:4:Update "
    "*extension:5:Extension *union_replace:6:Update",
    "Result": "path:2:Path op:4:int32",
    "SetResponse": "prefix:1:Path *response:2:Result timestamp:4:int64",
    "Subscription": "path:1:Path mode:2:int32 sample_interval:3:uint64 suppress_redundant:4:bool "
    "heartbeat_interval:5:uint64",
    "SubscriptionList": "prefix:1:Path *subscription:2:Subscription mode:5:int32 *use_models:7:Model "
    "encoding:8:int32 updates_only:9:bool",
    "SubscribeRequest": "?subscribe:1:SubscriptionList ?poll:3:Nothing *extension:5:Extension",
    "SubscribeResponse": "?update:1:Notification ?sync_response:3:bool",
}


def message_classes():
    kinds = descriptor_pb2.FieldDescriptorProto
    file = descriptor_pb2.FileDescriptorProto(name="peer.proto", syntax="proto3")
    for name, fields in MESSAGES.items():
        message = file.message_type.add(name=name)
        if "?" in fields:
            message.oneof_decl.add(name="one")
        for text in fields.split():
            field_name, number, kind = text.lstrip("*?").split(":")
            field = message.field.add(name=field_name, number=int(number))
            field.label = kinds.LABEL_REPEATED if text[0] == "*" else kinds.LABEL_OPTIONAL
            if text[0] == "?":
                field.oneof_index = 0
            if kind in MESSAGES:
                field.type, field.type_name = kinds.TYPE_MESSAGE, "." + kind
            else:
                field.type = kinds.Type.Value("TYPE_" + kind.upper())
    pool = descriptor_pool.DescriptorPool()
    pool.Add(file)
    factory = message_factory.MessageFactory(pool)
    return {name: factory.GetPrototype(pool.FindMessageTypeByName(name)) for name in MESSAGES}


CLASSES = message_classes()
settings = json.loads(sys.argv[1])
pems = [settings.get(name) and settings[name].encode() for name in ("ca", "key", "cert")]
channel = grpc.secure_channel(
    f"127.0.0.1:{settings['port']}",
    grpc.ssl_channel_credentials(*pems),
    [("grpc.enable_http_proxy", 0), ("grpc.http2.bdp_probe", 0)],
)
streams = {}
printing = threading.Lock()


def method(kind, rpc):
    return kind(
        "/gnmi.gNMI/" + rpc,
        request_serializer=lambda request: json_format.ParseDict(
            request, CLASSES[rpc + "Request"]()
        ).SerializeToString(),
        response_deserializer=lambda data: json_format.MessageToDict(
            CLASSES[rpc + "Response"].FromString(data), preserving_proto_field_name=True
        ),
    )


def carry_out(rpc, request=None, metadata=None, stream=None):
    metadata = list((metadata or {}).items())
    if rpc == "open":
        requests = queue.Queue()
        call = method(channel.stream_stream, "Subscribe")(iter(requests.get, None), metadata=metadata)
        streams[stream] = (requests, call)
    elif rpc == "send":
        streams[stream][0].put(request)
    elif rpc == "read":
        return next(streams[stream][1], None)
    elif rpc == "cancel":
        streams[stream][1].cancel()
    else:
        return method(channel.unary_unary, rpc)(request, metadata=metadata)


def answer(id, **command):
    try:
        reply = {"response": carry_out(**command)}
    except grpc.RpcError as error:
        reply = {"code": error.code().name, "details": error.details()}
    with printing:
        print(json.dumps({"id": id, **reply}), flush=True)


for line in sys.stdin:
    threading.Thread(target=answer, kwargs=json.loads(line), daemon=True).start()
