# SPDX-License-Identifier: GPL-2.0-only
"""read.py BAG...: read each with rosbags, and print a line of JSON with its messages."""

import dataclasses
import json
import sys
from pathlib import Path

from rosbags.rosbag2 import Reader
from rosbags.typesys import Stores, get_types_from_msg, get_typestore

jazzy = get_typestore(Stores.ROS2_JAZZY)


def plain(value):
    if dataclasses.is_dataclass(value):
        return {name: field for name, field in vars(value).items()
                if name.islower() and name != "__msgtype__"}
    return value.tobytes().hex() if value.dtype == "u1" else value.tolist()


def messages(name):
    with Reader(Path(name)) as bag:
        # The bag's schemas alone must describe the very types that ROS has.
        own = get_typestore(Stores.EMPTY)
        for connection in bag.connections:
            own.register(get_types_from_msg(connection.msgdef.data, connection.msgtype))
            assert own.hash_rihs01(connection.msgtype) == jazzy.hash_rihs01(connection.msgtype)

        for connection, time, data in bag.messages():
            message = jazzy.deserialize_cdr(data, connection.msgtype)
            assert bytes(jazzy.serialize_cdr(message, connection.msgtype)) == data
            assert time == message.header.stamp.sec * 10 ** 9 + message.header.stamp.nanosec
            yield {"profile": "ros2", "topic": connection.topic, **plain(message)}


for name in sys.argv[1:]:
    print(json.dumps(list(messages(name)), default=plain))
