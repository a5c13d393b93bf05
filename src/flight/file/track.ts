import { distanceM, type Position } from '../base/geo.js';
import type { Fix, Reading } from '../state/telemetry.js';
import type { VehicleState } from '../state/vehicle-state.js';
import { type FixColumn, VALUE_COLUMNS } from './columns.js';
import type { Origin } from './origin.js';
import type { FlightSink } from './sink.js';

/** The figures of a track. NaN stands for unknown. */
export class TrackFigures {
  readonly first: Position;
  distanceM = 0;
  maxRangeM = 0;
  maxHeightM = Number.NaN;
  maxSpeedMs = Number.NaN;
  readonly #home: Position;
  #lat: number;
  #lon: number;
  /** The range need not be measured again until the track has grown by this much. */
  #rangeSlackM = 0;

  /** The range is measured from `home`, or else from the first position. */
  constructor({ lat, lon, altM }: Fix, home: Position | undefined) {
    this.first = { lat, lon, altM };
    this.#home = home ?? this.first;
    this.#lat = lat;
    this.#lon = lon;
  }

  add({ lat, lon, altRelM, speedMs }: Fix): void {
    const stepM = distanceM(this.#lat, this.#lon, lat, lon);
    this.distanceM += stepM;
    this.#lat = lat;
    this.#lon = lon;
    this.#rangeSlackM -= stepM;
    if (this.#rangeSlackM <= 0) {
      const rangeM = distanceM(this.#home.lat, this.#home.lon, lat, lon);
      this.maxRangeM = Math.max(this.maxRangeM, rangeM);
      this.#rangeSlackM = this.maxRangeM - rangeM;
    }
    if (altRelM > this.maxHeightM || Number.isNaN(this.maxHeightM)) this.maxHeightM = altRelM;
    if (speedMs > this.maxSpeedMs || Number.isNaN(this.maxSpeedMs)) this.maxSpeedMs = speedMs;
  }
}

/** Makes the rows of `[trajectory]`: from the estimator's positions, or, while there are none, from the GPS's. */
export class Track {
  readonly #vehicle: VehicleState;
  readonly #origin: Origin;
  readonly #sink: FlightSink;
  readonly #sawArming: boolean;
  readonly #cells = new Float64Array(1 + VALUE_COLUMNS.length);
  readonly #fromFix: { readonly cell: number; readonly value: FixColumn['value'] }[] = [];
  readonly #fromReadings: { readonly cell: number; readonly reading: Reading }[] = [];
  source: 'none' | 'GLOBAL_POSITION_INT' | 'GPS_RAW_INT' = 'none';
  figures: TrackFigures | undefined;
  lastMs = Number.NEGATIVE_INFINITY;
  count = 0;
  /** Rows that the sink had no room for. */
  dropped = 0;

  constructor(vehicle: VehicleState, origin: Origin, sink: FlightSink, sawArming: boolean) {
    this.#sawArming = sawArming;
    this.#vehicle = vehicle;
    this.#origin = origin;
    this.#sink = sink;
    for (const [i, column] of VALUE_COLUMNS.entries()) {
      if ('value' in column) this.#fromFix.push({ cell: i + 1, value: column.value });
      else this.#fromReadings.push({ cell: i + 1, reading: column.reading(vehicle.telemetry) });
    }
  }

  add(fix: Fix): void {
    const { telemetry, identity } = this.#vehicle;
    const origin = this.#origin;
    const source = fix === telemetry.fix ? 'GLOBAL_POSITION_INT' : 'GPS_RAW_INT';
    if (source !== this.source) {
      if (this.source === 'GLOBAL_POSITION_INT') return;
      if (this.source === 'GPS_RAW_INT') this.#sink.discardPoints();
      if (!origin.fixed) origin.timeMs = Math.min(origin.timeMs, fix.timeMs);
      this.source = source;
      this.figures = undefined;
      this.count = this.dropped = 0;
      this.lastMs = origin.timeMs - 1;
    }
    if (fix.timeMs <= this.lastMs) return;
    this.lastMs = fix.timeMs;
    const cells = this.#cells;
    cells[0] = origin.seconds(fix.timeMs);
    for (const { cell, value } of this.#fromFix) cells[cell] = value(fix);
    for (const { cell, reading } of this.#fromReadings) cells[cell] = reading.at(fix.timeMs);
    if (this.#sink.point(cells)) this.count++;
    else this.dropped++;
    this.figures ??= new TrackFigures(fix, this.#sawArming ? undefined : identity.home);
    this.figures.add(fix);
  }
}
