import type { Frame } from '../../mavlink/frame.js';
import { EKF_STATUS_REPORT as EKF, ESTIMATOR_STATUS as STATUS } from '../../mavlink/messages.js';
import { Condition } from './condition.js';
import type { FlightContext } from './context.js';

/** Above this test ratio the estimator rejects a measurement. One rejection is routine. */
const REJECTING = 1;
const LASTS_MS = 1_000;
const HAS_ATTITUDE = 1;

type Test = (frame: Frame) => boolean;
const over =
  (read: (frame: Frame) => number): Test =>
  (frame) =>
    read(frame) > REJECTING;
const flagged =
  (read: (frame: Frame) => number, bit: number): Test =>
  (frame) =>
    (read(frame) & bit) !== 0;

/** The fault, and its test on ArduPilot's message and on the common one. */
const FAULTS: readonly (readonly [string, Test, Test])[] = [
  ['velocity disagrees', over(EKF.velocity_variance), over(STATUS.vel_ratio)],
  ['position disagrees', over(EKF.pos_horiz_variance), over(STATUS.pos_horiz_ratio)],
  ['height disagrees', over(EKF.pos_vert_variance), over(STATUS.pos_vert_ratio)],
  ['compass disagrees', over(EKF.compass_variance), over(STATUS.mag_ratio)],
  ['GPS glitch', flagged(EKF.flags, 32768), flagged(STATUS.flags, 1024)],
];

/** `anomaly` while the estimator distrusts a sensor. */
export function watchEstimator({ armed, emit }: FlightContext): void {
  for (const [side, kind] of [EKF, STATUS].entries()) {
    const watched = FAULTS.map(([fault, ...tests]) => ({
      test: tests[side] as Test,
      condition: new Condition(emit, {
        begins: `estimator: ${fault}`,
        ends: `estimator: cleared: ${fault}`,
        lastsMs: LASTS_MS,
      }),
    }));
    armed.own(kind, (frame, timeMs) => {
      // An estimator that is not running reports rubbish.
      if (kind.flags(frame) & HAS_ATTITUDE)
        for (const { test, condition } of watched) condition.update(test(frame), timeMs);
    });
  }
}
