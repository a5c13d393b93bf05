/** A vehicle sends a heartbeat every second, so this long without a frame is more than a lost one. */
const RECENT_TICKS = 3;

/** What has been heard from a peer or on a link. Time is counted in ticks, so receiving reads no clock. */
export class Activity {
  bytes = 0;
  /** Ticks that have ended since the last byte. */
  quietTicks = 0;
  /** Ticks that have ended since the last frame. */
  framelessTicks = 0;
  /** How many ticks have had a frame. */
  framedTicks = 0;
  /** Ticks since the last frame that had bytes, and nothing but noise in them. */
  noisyTicks = 0;

  /** Whether frames are coming. */
  get delivering(): boolean {
    return this.framedTicks > 0 && this.framelessTicks <= RECENT_TICKS;
  }

  /** Whether bytes are coming that make no frames. */
  get noisy(): boolean {
    return this.noisyTicks > 0 && this.quietTicks <= RECENT_TICKS;
  }

  heard(byteCount: number, framed: boolean): void {
    this.bytes += byteCount;
    this.quietTicks = 0;
    if (!framed) return;
    if (this.framelessTicks > 0 || this.framedTicks === 0) this.framedTicks++;
    this.framelessTicks = this.noisyTicks = 0;
  }

  tick(): void {
    const hadBytes = this.bytes > 0 && this.quietTicks === 0;
    const hadFrames = this.framedTicks > 0 && this.framelessTicks === 0;
    if (hadBytes && !hadFrames) this.noisyTicks++;
    this.quietTicks++;
    this.framelessTicks++;
  }
}
