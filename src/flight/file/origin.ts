/**
 * The moment of t = 0. The arming heartbeat has no boot time, so its place is an estimate, and the first position
 * after it may be a little earlier. The origin gives way to that until a time counted from it has been written.
 */
export class Origin {
  readonly armedMs: number;
  timeMs: number;
  fixed = false;

  constructor(armedMs: number) {
    this.armedMs = this.timeMs = armedMs;
  }

  seconds(timeMs: number): number {
    return (timeMs - this.timeMs) / 1000;
  }
}
