// SPDX-License-Identifier: GPL-2.0-only
//
// read.mjs BAG: read it with the MCAP project's reader, by its index and from its start, and
// decode it with Foxglove's libraries. Print a line of JSON for each message.

import fs from "node:fs";
import { createRequire } from "node:module";

const require = createRequire(`${process.env.ROS_READERS}/`);
const { McapIndexedReader, McapStreamReader } = require("@mcap/core");
const { parse } = require("@foxglove/rosmsg");
const { MessageReader } = require("@foxglove/rosmsg2-serialization");

const bytes = new Uint8Array(fs.readFileSync(process.argv[2]));
const bag = await McapIndexedReader.Initialize({
  readable: {
    size: async () => BigInt(bytes.length),
    read: async (at, size) => bytes.slice(Number(at), Number(at + size)),
  },
});

function plain(key, value) {
  if (value instanceof Uint8Array)
    return Buffer.from(value).toString("hex");
  return ArrayBuffer.isView(value) ? Array.from(value) : value;
}

for await (const message of bag.readMessages({ validateCrcs: true })) {
  const { topic, schemaId } = bag.channelsById.get(message.channelId);
  const schema = new TextDecoder().decode(bag.schemasById.get(schemaId).data);
  const fields = new MessageReader(parse(schema, { ros2: true })).readMessage(message.data);

  console.log(JSON.stringify({ profile: bag.header.profile, topic, ...fields }, plain));
}

const stream = new McapStreamReader({ validateCrcs: true });
stream.append(bytes);
while (stream.nextRecord());
if (!stream.done())
  throw new Error("the records do not lead to the footer");
