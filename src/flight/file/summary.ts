import { BATTERY_STATUS, NAV_CONTROLLER_OUTPUT, SYS_STATUS } from '../../mavlink/messages.js';
import type { Keys } from '../../mfx/writer.js';
import { known } from '../base/values.js';
import type { FlightContext } from '../events/context.js';

const MS_PER_HOUR = 3_600_000;
const HECTOJOULES_PER_WH = 36;
/** Power is not summed across a longer silence: the total would be a guess. */
const MAX_GAP_MS = 5_000;

class Deviation {
  #count = 0;
  #squares = 0;
  #greatest = 0;

  add(value: number): void {
    if (!Number.isFinite(value)) return;
    this.#count++;
    this.#squares += value * value;
    this.#greatest = Math.max(this.#greatest, Math.abs(value));
  }

  keys(name: string): Keys {
    // An autopilot that does not work the error out sends zero all along.
    if (this.#greatest === 0) return {};
    const rms = Math.sqrt(this.#squares / this.#count);
    return { [`${name}_rms_m`]: known(rms, 2), [`${name}_max_m`]: known(this.#greatest, 2) };
  }
}

/** How far one of the autopilot's running totals moved. */
class Meter {
  #first = Number.NaN;
  #last = Number.NaN;

  read(total: number): void {
    if (total < 0) return;
    if (Number.isNaN(this.#first)) this.#first = total;
    this.#last = total;
  }

  /** NaN if it stood still, as it does without a sensor. */
  get used(): number {
    return this.#last > this.#first ? this.#last - this.#first : Number.NaN;
  }
}

/** What a flight cost, and how well it held its line and height in automatic modes. */
export class Summary {
  readonly #crossTrack = new Deviation();
  readonly #altitude = new Deviation();
  readonly #chargeMah = new Meter();
  readonly #energyHj = new Meter();
  /** Summed from SYS_STATUS, for a vehicle that keeps no totals. */
  #summedAh = 0;
  #summedWh = 0;
  #sampleMs = Number.NaN;

  constructor({ vehicle: { modes, telemetry }, armed }: FlightContext) {
    armed.own(NAV_CONTROLLER_OUTPUT, () => {
      if (modes.kind === 'other') return;
      this.#crossTrack.add(telemetry.crossTrackM.value);
      this.#altitude.add(telemetry.altitudeErrorM.value);
    });
    armed.own(BATTERY_STATUS, (frame) => {
      if (BATTERY_STATUS.id(frame) !== telemetry.mainBatteryId) return;
      this.#chargeMah.read(BATTERY_STATUS.current_consumed(frame));
      this.#energyHj.read(BATTERY_STATUS.energy_consumed(frame));
    });
    armed.own(SYS_STATUS, (_, timeMs) => {
      const stepMs = Number.isNaN(this.#sampleMs) ? 0 : timeMs - this.#sampleMs;
      const ampHours = stepMs > MAX_GAP_MS ? Number.NaN : (telemetry.currentA.value * stepMs) / MS_PER_HOUR;
      this.#summedAh += ampHours;
      this.#summedWh += ampHours * telemetry.batteryVolts.at(timeMs);
      this.#sampleMs = timeMs;
    });
  }

  keys(): Keys {
    const positive = (value: number): number => (value > 0 ? value : Number.NaN);
    return {
      energy_wh: known(this.#energyHj.used / HECTOJOULES_PER_WH || positive(this.#summedWh), 2),
      charge_mah: known(this.#chargeMah.used || positive(this.#summedAh * 1000), 0),
      ...this.#crossTrack.keys('xtrack'),
      ...this.#altitude.keys('alt_err'),
    };
  }
}
