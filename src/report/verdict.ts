import { escapeMarkup } from '../mfx/export/common.js';
import type { MfxFile } from '../mfx/parse.js';
import { eventsOf, type FlightEvent } from '../mfx/view/events.js';
import { type Check, checkName, evidenceOf, type Health, healthOf } from '../mfx/view/health.js';
import type { Summary } from '../mfx/view/summary.js';
import { plural } from '../mfx/view/wording.js';
import { listed, storyOf } from './story.js';
import { formatTime } from './time.js';

const MOST_CHECKS = 100;
const MOST_ALERTS = 3;
const HEADINGS = new Map([
  ['ok', 'OK: the checks found nothing'],
  ['check', 'Check before the next flight'],
  ['incident', 'Incident: the flight ended badly'],
]);
const RESULTS = new Map([
  ['ok', 'passed'],
  ['no_data', 'no data'],
]);

interface Row {
  readonly tone: string;
  readonly t: number | null;
  readonly label: string;
  readonly text: string;
  readonly evidence?: string;
  readonly check?: string;
}

/** The page's script makes a row with a time lead to that moment. */
function row({ tone, t, label, text, evidence, check = '' }: Row): string {
  const small = evidence ? ` <small>${escapeMarkup(evidence)}</small>` : '';
  const inner = `<time>${t === null ? '' : formatTime(t, 1)}</time><b>${escapeMarkup(label)}</b><span>${escapeMarkup(text)}${small}</span>`;
  if (t === null) return `<li><p class="${tone}">${inner}</p></li>`;
  return `<li><button type="button" class="${tone}" title="Go to this moment" data-t="${t}" data-check="${escapeMarkup(check)}">${inner}</button></li>`;
}

function checkRow(check: Check): string {
  const { name, result, t, text } = check;
  const state = RESULTS.get(result);
  const tone = result === 'incident' ? 'critical' : state ? result : 'warning';
  const said = [state, text].filter(Boolean).join(': ');
  return row({ tone, t, label: checkName(check), text: said, evidence: evidenceOf(check), check: name });
}

function checked({ findings, passed, withoutData }: Health): string {
  const rows = (checks: readonly Check[]): string => checks.slice(0, MOST_CHECKS).map(checkRow).join('');
  const unchecked = escapeMarkup(listed(withoutData.slice(0, MOST_CHECKS).map(checkName)));
  const tally = `${plural(passed.length, 'check')} passed.${unchecked && ` <b>Not checked, for lack of data:</b> ${unchecked}.`}`;
  return `<ol id="findings" class="moments">${rows(findings)}</ol>
<details id="checks"><summary>${tally}</summary><ol class="moments">${rows([...passed, ...withoutData])}</ol></details>`;
}

/** A file without checks still has the vehicle's own alarms. */
function unchecked(file: MfxFile): string {
  const alerts = [...eventsOf(file)].filter(({ severity }) => severity === 'critical' || severity === 'warning');
  // What the recorder made out says more than a text, which may be only an event's number.
  const rank = ({ type, severity }: FlightEvent): number =>
    (type === 'message' ? 2 : 0) + (severity === 'critical' ? 0 : 1);
  const worst = alerts.toSorted((a, b) => rank(a) - rank(b));
  const rows = worst
    .slice(0, MOST_ALERTS)
    .map(({ t, type, severity, detail }) =>
      row({ tone: severity, t: Number.isNaN(t) ? null : t, label: type, text: detail }),
    );
  const more =
    alerts.length > MOST_ALERTS ? ` The events have ${plural(alerts.length - MOST_ALERTS, 'more warning')}.` : '';
  return `<ol id="findings" class="moments">${rows.join('')}</ol>
<p class="note">This file holds no health checks, so it does not say whether the flight went well.${more}</p>`;
}

/** What the page opens with: the verdict, the flight in a few sentences, and each finding. */
export function verdictOf(file: MfxFile, summary: Summary): string {
  const health = healthOf(file.extensions.x_health);
  const verdict = health?.verdict ?? '';
  // "Nothing found" by checks of which none had data would read as a pass.
  const known = HEADINGS.has(verdict) && (verdict !== 'ok' || health?.passed.length !== 0);
  return `<section id="verdict" class="card ${known ? verdict : 'none'}">
<h2>${known ? HEADINGS.get(verdict) : 'No verdict'}</h2>
<p id="story">${escapeMarkup(storyOf(file, summary))}</p>
${health ? checked(health) : unchecked(file)}
</section>`;
}
