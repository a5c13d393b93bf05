import { EKF_STATUS_REPORT as EKF, ESTIMATOR_STATUS as STATUS } from '../../mavlink/messages.js';
import { greater } from '../base/values.js';
import { type Check, firstWarning, noData } from './check.js';

const HAS_ATTITUDE = 1;

/** The estimator's events are the findings. This adds their evidence: the greatest test ratio. */
export const checkEstimator: Check = (context) => {
  const { armed, limits } = context;
  const warning = firstWarning(context, 'estimator');
  let [worst, worstMs] = [Number.NaN, Number.NaN];

  function take(flags: number, timeMs: number, a: number, b: number, c: number, d: number): void {
    const ratio = greater(greater(a, b), greater(c, d));
    if (flags & HAS_ATTITUDE && Number.isFinite(ratio) && !(ratio <= worst)) {
      worst = ratio;
      worstMs = timeMs;
    }
  }
  armed.own(EKF, (f, timeMs) => {
    take(
      EKF.flags(f),
      timeMs,
      EKF.velocity_variance(f),
      EKF.pos_horiz_variance(f),
      EKF.pos_vert_variance(f),
      EKF.compass_variance(f),
    );
  });
  armed.own(STATUS, (f, timeMs) => {
    take(
      STATUS.flags(f),
      timeMs,
      STATUS.vel_ratio(f),
      STATUS.pos_horiz_ratio(f),
      STATUS.pos_vert_ratio(f),
      STATUS.mag_ratio(f),
    );
  });
  return () => {
    const [found, limit, value] = [warning(), limits.estimator_ratio, Number(worst.toFixed(2))];
    if (found) return value > limit && found.text.endsWith('disagrees') ? { ...found, value, limit } : found;
    if (Number.isNaN(worst)) return noData('the estimator did not report');
    const text = `estimator's test ratio ${value} ${value > limit ? 'for a moment only' : 'at the most'}`;
    return { result: 'ok', text, value, limit, timeMs: worstMs };
  };
};
