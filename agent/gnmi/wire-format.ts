// Our own rendering of gNMI 0.10 and its extensions: the numbers and types of the fields that a
// target needs. What is only refused is `bytes` here, which is the same on the wire.
import protobuf from 'protobufjs';

const DEFINITION = `syntax = "proto3";

message Path { repeated string element = 1; string origin = 2; repeated PathElem elem = 3; string target = 4; }
message PathElem { string name = 1; map<string, string> key = 2; }
message TypedValue {
  oneof value {
    string string_val = 1; int64 int_val = 2; uint64 uint_val = 3; bool bool_val = 4;
    bytes bytes_val = 5; float float_val = 6; Decimal64 decimal_val = 7; ScalarArray leaflist_val = 8;
    bytes any_val = 9; bytes json_val = 10; bytes json_ietf_val = 11; string ascii_val = 12;
    bytes proto_bytes = 13; double double_val = 14;
  }
}
message Decimal64 { int64 digits = 1; uint32 precision = 2; }
message ScalarArray { repeated TypedValue element = 1; }
message Update { Path path = 1; TypedValue val = 3; }
message Notification {
  int64 timestamp = 1; Path prefix = 2; repeated Update update = 4; repeated Path delete = 5;
  bool atomic = 6;
}
message ModelData { string name = 1; string organization = 2; string version = 3; }
enum Encoding { JSON = 0; BYTES = 1; PROTO = 2; ASCII = 3; JSON_IETF = 4; }

message CapabilityRequest { repeated Extension extension = 1; }
message CapabilityResponse {
  repeated ModelData supported_models = 1; repeated Encoding supported_encodings = 2;
  string gNMI_version = 3;
}

message GetRequest {
  enum DataType { ALL = 0; CONFIG = 1; STATE = 2; OPERATIONAL = 3; }
  Path prefix = 1; repeated Path path = 2; DataType type = 3; Encoding encoding = 5;
  repeated ModelData use_models = 6; repeated Extension extension = 7;
}
message GetResponse { repeated Notification notification = 1; }

message SetRequest {
  Path prefix = 1; repeated Path delete = 2; repeated Update replace = 3; repeated Update update = 4;
  repeated Extension extension = 5; repeated Update union_replace = 6;
}
message SetResponse { Path prefix = 1; repeated UpdateResult response = 2; int64 timestamp = 4; }
message UpdateResult {
  enum Operation { INVALID = 0; DELETE = 1; REPLACE = 2; UPDATE = 3; }
  Path path = 2; Operation op = 4;
}

message SubscribeRequest {
  oneof request { SubscriptionList subscribe = 1; Empty poll = 3; }
  repeated Extension extension = 5;
}
message SubscriptionList {
  enum Mode { STREAM = 0; ONCE = 1; POLL = 2; }
  Path prefix = 1; repeated Subscription subscription = 2; Mode mode = 5;
  repeated ModelData use_models = 7; Encoding encoding = 8; bool updates_only = 9;
}
message Subscription {
  enum Mode { TARGET_DEFINED = 0; ON_CHANGE = 1; SAMPLE = 2; }
  Path path = 1; Mode mode = 2; uint64 sample_interval = 3; bool suppress_redundant = 4;
  uint64 heartbeat_interval = 5;
}
message SubscribeResponse { oneof response { Notification update = 1; bool sync_response = 3; } }

message Extension {
  oneof ext {
    bytes registered_ext = 1; bytes master_arbitration = 2; bytes history = 3; Commit commit = 4;
    Depth depth = 5; bytes config_subscription = 6;
  }
}
message Depth { uint32 level = 1; }
message Commit {
  string id = 1;
  oneof action { Rollback commit = 2; Empty confirm = 3; Empty cancel = 4; Rollback set_rollback_duration = 5; }
}
message Rollback { Duration rollback_duration = 1; }
message Duration { int64 seconds = 1; int32 nanos = 2; }
message Empty {}
`;

export const messageTypes = protobuf.parse(DEFINITION, { keepCase: true }).root.resolveAll();
