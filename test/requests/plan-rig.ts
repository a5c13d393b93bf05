import { MissionServer } from '../../src/sim/protocol/mission-server.js';
import { ParameterServer } from '../../src/sim/protocol/parameter-server.js';
import { encoder, frameOf } from '../support/mavlink.js';
import { openRig } from './rig.js';

export const waypoints = (length, z = 30) =>
  Array.from({ length }, (_, i) => ({ command: 16, frame: 3, x: 473_000_000 + i * 1000, y: 85_000_000, z }));
export const gains = (length) => Object.fromEntries(Array.from({ length }, (_, i) => [`GAIN_${1000 + i}`, i / 4]));
const isPlan = (name) => /^(MISSION_(REQUEST|ACK|COUNT|ITEM_INT)|PARAM_(REQUEST|VALUE))/.test(name);

/**
 * A rig whose vehicle has a plan that a test can change, and arms when the test says. `alarms` is what PX4 would tell
 * the pilot, `heard` is what the vehicle has sent of the plan, and `passes` is the link, in both directions.
 */
export async function openPlanRig({ autopilot = 'ardupilot', items = 20, parameters = 30, ...options } = {}) {
  const rig = await openRig({ autopilot, silent: true, ...options });
  const station = encoder({ systemId: 255, componentId: 190 });
  const lists = [waypoints(items), waypoints(4), []];
  const alarm = autopilot === 'px4' ? (text) => plan.alarms.push(text) : undefined;
  const missions = new MissionServer(lists, rig.say, () => rig.nowMs, alarm);
  const serve = (reals) => new ParameterServer({ integers: {}, reals, bytewise: false }, rig.say);
  let values = serve(gains(parameters));
  const plan = Object.assign(rig, {
    lists,
    armed: false,
    ids: autopilot === 'px4' ? { mission_id: 1, fence_id: 2, rally_points_id: 0 } : {},
    alarms: [],
    heard: [],
    passes: (_message) => true,
    setParameters(reals) {
      values = serve(reals);
    },
    /** The ground station asks, heard by the recorder. */
    ask(name, fields = {}) {
      rig.station(name, { ...fields, target_component: 2 });
      const frame = frameOf(station.encode(name, fields));
      missions.receive(frame);
      values.receive(frame);
    },
    /** The times, in seconds, at which a list was asked for. */
    openings: (list) =>
      rig.all('MISSION_REQUEST_LIST').flatMap((one) => (one.mission_type === list ? one.$ms / 1000 : [])),
    /** The last value that the recorder has heard of each parameter. */
    values: () =>
      Object.fromEntries(
        plan.heard.flatMap((one) => (one.$name === 'PARAM_VALUE' ? [[one.param_id, one.param_value]] : [])),
      ),
    heights: (list = 0) => {
      const heard = plan.heard.filter(
        ({ $name, mission_type }) => $name === 'MISSION_ITEM_INT' && mission_type === list,
      );
      return [...new Map(heard.map(({ seq, z }) => [seq, z])).values()];
    },
  });
  const { run } = rig;
  plan.run = (seconds, done = () => false) =>
    run(seconds, () => {
      missions.tick();
      values.tick();
      return done();
    });
  plan.hears = (message) => {
    if (!isPlan(message.$name)) return true;
    if (plan.passes(message)) for (const server of [missions, values]) server.receive(message.$frame);
    return false;
  };
  plan.makes = ({ $name }) =>
    ({ HEARTBEAT: { base_mode: plan.armed ? 129 : 1 }, MISSION_CURRENT: { total: lists[0].length, ...plan.ids } })[
      $name
    ] ?? true;
  plan.carries = (message) => {
    if (!isPlan(message.$name)) return true;
    return plan.passes(message) && plan.heard.push({ ...message, $ms: rig.nowMs }) > 0;
  };
  return plan;
}
