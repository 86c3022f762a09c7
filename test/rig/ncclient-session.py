"""One ncclient session. Reads calls as lines of JSON, and prints replies and notifications so."""
import json
import sys
import threading

from ncclient import manager
from ncclient.operations import RaiseMode
from ncclient.xml_ import to_ele

port, user, key_file = sys.argv[1:]
session = manager.connect(
    host="127.0.0.1", port=int(port), username=user, key_filename=key_file,
    hostkey_verify=False, allow_agent=False, look_for_keys=False, timeout=100,
)
session.raise_mode = RaiseMode.NONE
printing = threading.Lock()


def report(**fields):
    with printing:
        print(json.dumps(fields), flush=True)


def relay_notifications():
    while True:
        report(notification=session.take_notification().notification_xml)


threading.Thread(target=relay_notifications, daemon=True).start()
print("ready", file=sys.stderr, flush=True)
for line in sys.stdin:
    method, arguments = json.loads(line)
    if method == "dispatch":
        arguments["rpc_command"] = to_ele(arguments["rpc_command"])
    report(reply=getattr(session, method)(**arguments).xml)
