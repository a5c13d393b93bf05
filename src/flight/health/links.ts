import { HEARTBEAT, RC_CHANNELS, RC_CHANNELS_RAW, SYS_STATUS } from '../../mavlink/messages.js';
import { lesser } from '../base/values.js';
import { RC_RECEIVER } from '../state/telemetry.js';
import { type Check, type Finding, firstWarning, isUnderWay, noData, worstOf } from './check.js';
import { Gauge } from './gauge.js';
import { firstSaid } from './said.js';

/** Receivers scale their signal as they like, so a weak one is a finding only if it was once this many times the limit. */
const ONCE_STRONG = 3;

/** A transmitter that is lost in flight, or whose signal all but is. */
export const checkRcLink: Check = (context) => {
  const { vehicle, armed, emit, limits, phase } = context;
  const { controls, telemetry } = vehicle;
  const [warning, said] = [firstWarning(context, 'rc_link'), firstSaid(context, 'rc lost', 'RC link lost')];
  let [weakest, weakestMs, heard] = [Number.NaN, Number.NaN, false];
  const signal = new Gauge(emit, { name: 'RC signal', unit: '%', decimals: 0, least: true, lastsMs: 3_000 });
  let wasStrong = false;
  function take(timeMs: number): void {
    const percent = controls.rssiPercent.value;
    wasStrong ||= percent >= ONCE_STRONG * limits.rssi_pct;
    if (wasStrong && isUnderWay(context) && !phase.grounded) signal.add(percent, limits.rssi_pct, timeMs);
    else signal.interrupt();
    const least = isUnderWay(context) ? lesser(weakest, controls.rssiPercent.value) : weakest;
    if (least !== weakest) [weakest, weakestMs] = [least, timeMs];
  }
  armed.own(RC_CHANNELS, (_, timeMs) => take(timeMs));
  armed.own(RC_CHANNELS_RAW, (_, timeMs) => take(timeMs));
  armed.own(SYS_STATUS, () => {
    const unhealthy = telemetry.unhealthySensors.value;
    heard ||= !Number.isNaN(unhealthy) && (telemetry.usedSensors.value & ~unhealthy & RC_RECEIVER) !== 0;
  });

  function held(): Finding {
    if (weakest > 0)
      return { result: 'ok', text: `RC signal ${weakest}% at the least`, value: weakest, unit: '%', timeMs: weakestMs };
    return heard ? { result: 'ok', text: 'RC link never lost' } : noData('no RC receiver reported');
  }
  return () => worstOf(warning(), said(), signal.finding(), held());
};

/** The longest silence of the vehicle in flight, and its own word that it lost its ground station. */
export const checkTelemetryLink: Check = (context) => {
  const { armed, emit, limits, onboard, onEvent } = context;
  const said = firstSaid(context, 'station lost', 'ground station lost');
  const silence = new Gauge(emit, { name: 'telemetry silence', unit: 's', decimals: 1, lastsMs: 0 });
  let fromMs = Number.NaN;
  if (onboard) return () => said() ?? noData('an onboard log crossed no link');
  armed.own(HEARTBEAT, (_, timeMs) => silence.add(0, limits.silence_s, timeMs));
  onEvent(({ type, detail, timeMs }) => {
    if (type !== 'link') return;
    if (detail.startsWith('vehicle back')) silence.add((timeMs - fromMs) / 1000, limits.silence_s, fromMs);
    fromMs = isUnderWay(context) ? timeMs : Number.NaN;
  });
  return () => {
    const finding = silence.finding();
    const unbroken =
      finding?.value === 0 ? { ...finding, text: 'telemetry never silent for over 3 s', timeMs: undefined } : finding;
    return worstOf(said(), unbroken, noData('no heartbeat'));
  };
};
