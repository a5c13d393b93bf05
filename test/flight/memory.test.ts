import { expect, test } from 'vitest';
import { Engine } from '../../src/flight/intake/engine.js';
import { Playback } from '../../src/flight/intake/playback.js';
import { CAMERA, GCS, PLACE, Script } from '../support/flight.js';
import { dialect, frameOf } from '../support/mavlink.js';

const documents = { eventCatalog: () => undefined, cameraDefinition: () => undefined };

/** Arms, and gives the state that a journal of only the remembered frames leaves. */
function remembered(script) {
  let opening = null;
  const openFlight = (given) => {
    opening = given;
  };
  const engine = new Engine({ documents, openFlight }, { dialect, remember: true });
  for (const frame of script.run(30).arm().frames) engine.frame(frame);
  const playback = new Playback({ documents, openFlight }, { dialect });
  playback.expectJournal(opening, opening.arrivalMs);
  for (const { bytes, arrivalMs } of opening.learned) playback.frame(frameOf(bytes, arrivalMs));
  return playback.vehicle.state;
}

test("a journal keeps an uploaded mission after ArduPilot's home has moved", () => {
  const item = (seq, x) => ({ target_system: 1, seq, command: 16, x, y: PLACE.lon });
  const script = new Script().beat().send('MISSION_COUNT', { target_system: 1, count: 3 }, GCS);
  for (const seq of [0, 1, 2]) script.send('MISSION_ITEM_INT', item(seq, PLACE.lat + seq), GCS);
  script
    .send('MISSION_ACK')
    .run(1)
    .send('MISSION_ITEM_INT', item(0, PLACE.lat + 5_000));
  expect([...remembered(script).mission.items.keys()]).toEqual([0, 1, 2]);
});

test.each([
  ['HEARTBEAT', { type: 30, autopilot: 8 }],
  ['CAMERA_INFORMATION', { focal_length: 8 }],
])("a journal keeps a camera's storage, though its %s came again later", (name, values) => {
  const script = new Script().beat().send(name, values, CAMERA);
  script.send('STORAGE_INFORMATION', { status: 2, total_capacity: 900 }, CAMERA).run(1).send(name, values, CAMERA);
  expect(remembered(script).cameras.all.get(100).storage?.totalMiB).toBe(900);
});
