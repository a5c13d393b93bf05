import { Random } from '../random.js';
import { lag } from './state.js';

const MEAN_MPS = 3;
const GUST_TIME_S = 4;
/** The white noise that, once smoothed over `GUST_TIME_S`, gives gusts of about 1 m/s. */
const GUST_NOISE_MPS = 50;
const VERTICAL_SHARE = 0.3;

/** A steady breeze from a direction that the seed picks, with gusts. */
export class Wind {
  readonly #random: Random;
  readonly #towardsRad: number;
  gustNorthMps = 0;
  gustEastMps = 0;
  upMps = 0;

  constructor(seed: number) {
    this.#random = new Random(seed, 'wind');
    this.#towardsRad = this.#random.fraction() * 2 * Math.PI;
  }

  get northMps(): number {
    return MEAN_MPS * Math.cos(this.#towardsRad) + this.gustNorthMps;
  }

  get eastMps(): number {
    return MEAN_MPS * Math.sin(this.#towardsRad) + this.gustEastMps;
  }

  tick(): void {
    this.gustNorthMps = lag(this.gustNorthMps, this.#random.noise(GUST_NOISE_MPS), GUST_TIME_S);
    this.gustEastMps = lag(this.gustEastMps, this.#random.noise(GUST_NOISE_MPS), GUST_TIME_S);
    this.upMps = lag(this.upMps, this.#random.noise(GUST_NOISE_MPS * VERTICAL_SHARE), GUST_TIME_S);
  }
}
