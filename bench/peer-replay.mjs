// What replay is compared with: node-mavlink splits and parses a .tlog, and decodes only the positions.
import { createReadStream } from 'node:fs';
import { common, MavLinkPacketParser, MavLinkTLogPacketSplitter } from 'node-mavlink';

const Position = common.GlobalPositionInt;
let [frames, positions] = [0, 0];
createReadStream(process.argv[2])
  .pipe(new MavLinkTLogPacketSplitter())
  .pipe(new MavLinkPacketParser())
  .on('data', (packet) => {
    frames++;
    if (packet.header.msgid === Position.MSG_ID && packet.protocol.data(packet.payload, Position).lat) positions++;
  })
  .on('end', () => console.log(JSON.stringify({ frames, positions })));
