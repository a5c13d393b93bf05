import type { Keys } from '../../mfx/writer.js';
import { checkAttitude } from './attitude.js';
import { checkBattery } from './battery.js';
import type { Check, Finding, HealthContext, Verdict } from './check.js';
import { checkEnding } from './ending.js';
import { checkEstimator } from './estimator.js';
import { checkFailsafes, checkSensors } from './failsafes.js';
import { checkGps } from './gps.js';
import { checkRcLink, checkTelemetryLink } from './links.js';
import { checkMotors } from './motors.js';
import { checkSupply } from './supply.js';
import { checkClipping, checkVibration } from './vibration.js';

/** By their keys in `[x_health]`. A new check is a file in this folder and a row here. */
const CHECKS: Readonly<Record<string, Check>> = {
  vibration: checkVibration,
  clipping: checkClipping,
  motors: checkMotors,
  attitude: checkAttitude,
  battery: checkBattery,
  supply: checkSupply,
  gps: checkGps,
  estimator: checkEstimator,
  sensors: checkSensors,
  rc_link: checkRcLink,
  telemetry_link: checkTelemetryLink,
  failsafes: checkFailsafes,
  ending: checkEnding,
};

/** Runs every check on one flight. */
export class Health {
  readonly #checks: (readonly [string, () => Finding])[];

  constructor(context: HealthContext) {
    this.#checks = Object.entries(CHECKS).map(([name, check]) => [name, check(context)]);
  }

  /** `verdict`, and then `[result, value, limit, unit, t, text]` for each check. `startMs` is the time of t = 0. */
  keys(startMs: number): Keys {
    const findings = this.#checks.map(([name, finding]) => [name, finding()] as const);
    const has = (verdict: Verdict): boolean => findings.some(([, { result }]) => result === verdict);
    const cells = ({ result, value, limit, unit, timeMs, text }: Finding): string[] => {
      const t = timeMs === undefined ? '-' : (Math.max(0, timeMs - startMs) / 1000).toFixed(1);
      return [result, String(value ?? '-'), String(limit ?? '-'), unit || '-', t, text];
    };
    return {
      verdict: has('incident') ? 'incident' : has('check') ? 'check' : 'ok',
      ...Object.fromEntries(findings.map(([name, finding]) => [name, cells(finding)])),
    };
  }
}
