import type { EventData } from '../data.js';
import type { Flight } from './flight.js';
import type { Ground, Metres } from './ground.js';
import { COLOURS, FONT } from './palette.js';
import type { Viewport } from './viewport.js';

type Pen = CanvasRenderingContext2D;

/** Drawn in this order, so that what matters most is on top. */
export const KINDS = ['waypoint', 'rally', 'photo', 'event', 'home', 'warning', 'critical'] as const;
export type Kind = (typeof KINDS)[number];

export interface Mark {
  readonly kind: Kind;
  readonly at: Metres;
  readonly text: string;
}

/** Plain texts and the like would bury the track; they show on it when picked in the list. */
const UNMARKED = ['message', 'command', 'waypoint', 'target', 'parameter', 'arm', 'disarm'];

function kindOf({ type, severity }: EventData): Kind | undefined {
  if (severity === 'warning' || severity === 'critical') return severity;
  if (type === 'photo') return type;
  return UNMARKED.includes(type) ? undefined : 'event';
}

export function marksOf({ route, home, rally, events }: Flight, ground: Ground): Mark[] {
  const marks = route.map(({ seq, place }): Mark => ({ kind: 'waypoint', at: ground.project(place), text: `${seq}` }));
  for (const place of rally) marks.push({ kind: 'rally', at: ground.project(place), text: 'Rally point' });
  if (home) marks.push({ kind: 'home', at: ground.project(home), text: 'Home' });
  for (const event of events) {
    const kind = event.type === 'waypoint' && route.length === 0 ? 'event' : kindOf(event);
    if (kind && event.place)
      marks.push({ kind, at: ground.project(event.place), text: `${event.type}: ${event.detail}` });
  }
  return marks.sort((a, b) => KINDS.indexOf(a.kind) - KINDS.indexOf(b.kind));
}

export function paintSymbol(pen: Pen, kind: Kind, x: number, y: number): void {
  const alert = kind === 'warning' || kind === 'critical';
  const letter = alert ? '!' : kind === 'home' ? 'H' : kind === 'rally' ? 'R' : '';
  const hollow = kind === 'waypoint' || kind === 'event';
  pen.beginPath();
  if (alert)
    for (const [dx = 0, dy = 0] of [
      [0, -8],
      [8, 6],
      [-8, 6],
    ])
      pen.lineTo(x + dx, y + dy);
  else if (kind === 'photo') pen.rect(x - 3.5, y - 3.5, 7, 7);
  else pen.arc(x, y, letter ? 9 : kind === 'waypoint' ? 6 : 3.5, 0, 2 * Math.PI);
  pen.closePath();
  pen.fillStyle = hollow ? COLOURS.paper : kind === 'home' ? COLOURS.ink : COLOURS[kind];
  pen.strokeStyle = hollow ? (kind === 'event' ? COLOURS.ink : COLOURS.route) : COLOURS.paper;
  pen.lineWidth = hollow ? 1.5 : 1;
  if (kind !== 'waypoint') pen.fill();
  pen.stroke();
  if (!letter) return;
  pen.fillStyle = COLOURS.paper;
  pen.font = `bold ${alert ? 9 : 11}px ${FONT}`;
  pen.textAlign = 'center';
  pen.fillText(letter, x, y + 4);
}

export function paintRoute(pen: Pen, view: Viewport, marks: readonly Mark[]): void {
  pen.beginPath();
  for (const { kind, at } of marks) if (kind === 'waypoint') pen.lineTo(view.x(at[0]), view.y(at[1]));
  pen.strokeStyle = COLOURS.route;
  pen.lineWidth = 1.5;
  pen.setLineDash([6, 5]);
  pen.stroke();
  pen.setLineDash([]);
}

export function paintMarks(pen: Pen, view: Viewport, marks: readonly Mark[]): void {
  const taken = new Set<string>();
  const free = (what: string, x: number, y: number, cellPx: number): boolean =>
    taken.size < taken.add(`${what} ${Math.round(x / cellPx)} ${Math.round(y / cellPx)}`).size;
  for (const { kind, at, text } of marks) {
    const [x, y] = [view.x(at[0]), view.y(at[1])];
    if (x < 0 || y < 0 || x > view.width || y > view.height || !free(kind, x, y, 6)) continue;
    paintSymbol(pen, kind, x, y);
    if (kind !== 'waypoint' || !free('label', x, y, 28)) continue;
    pen.fillStyle = COLOURS.muted;
    pen.font = `11px ${FONT}`;
    pen.textAlign = 'left';
    pen.fillText(text, x + 8, y - 7);
  }
}
