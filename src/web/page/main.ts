// Keeps the banner live and the logbook fresh. The page works without it, as of the moment it was loaded.
const ASK_MS = 1000;
/** With no answer for this long, what the banner says is no longer known. */
const LOST_MS = 4000;

let heardMs = Date.now();

const all = <Found extends Element>(selector: string, within: ParentNode = document): Found[] => [
  ...within.querySelectorAll<Found>(selector),
];
const ticked = (): HTMLInputElement[] => all('input[name=flight]:checked');

async function fetchPart(address: string, id: string, limitMs: number): Promise<HTMLElement> {
  // An address with a user name in it may not be fetched, and the origin has none.
  const response = await fetch(location.origin + address, { signal: AbortSignal.timeout(limitMs) });
  const part = response.ok && new DOMParser().parseFromString(await response.text(), 'text/html').getElementById(id);
  if (!part) throw new Error(`no ${id}`);
  return part;
}

function countTicks(): void {
  const count = ticked().length;
  for (const button of all<HTMLButtonElement>('button[data-all]'))
    button.textContent = count > 0 ? `Download ${count}` : (button.dataset.all ?? '');
}

/** Puts a new logbook in place, with what the user has ticked, opened and chosen. */
async function renew(logbook: HTMLElement): Promise<void> {
  const fresh = await fetchPart(`/${location.search}`, 'logbook', 5 * LOST_MS);
  const ticks = ticked().map(({ value }) => value);
  const opened = new Map(all<HTMLDetailsElement>('details').map(({ dataset, open }) => [dataset.name, open]));
  const values = new Map(all<HTMLSelectElement>('select, [type=date]').map(({ name, value }) => [name, value]));
  for (const box of all<HTMLInputElement>('input[name=flight]', fresh)) box.checked = ticks.includes(box.value);
  for (const one of all<HTMLDetailsElement>('details', fresh)) one.open = opened.get(one.dataset.name) ?? one.open;
  for (const one of all<HTMLSelectElement>('select, [type=date]', fresh)) one.value = values.get(one.name) ?? one.value;
  logbook.replaceWith(fresh);
  countTicks();
}

function showIfLost(): void {
  const now = document.getElementById('now');
  if (!now || Date.now() - heardMs < LOST_MS || now.querySelector('.lost')) return;
  const part = (tag: string, textContent: string): HTMLElement =>
    Object.assign(document.createElement(tag), { textContent });
  const banner = Object.assign(part('header', ''), { className: 'banner lost' });
  banner.append(part('h1', 'No connection'), part('p', 'The state of the recorder is not known. Trying again.'));
  now.replaceChildren(banner);
}

let renewing = false;

async function ask(): Promise<void> {
  const fresh = await fetchPart('/now', 'now', LOST_MS);
  const [now, logbook] = [document.getElementById('now'), document.getElementById('logbook')];
  heardMs = Date.now();
  if (!now?.isEqualNode(fresh)) now?.replaceWith(fresh);
  // Replacing a field would close its picker under the user's finger.
  const choosing = document.activeElement?.matches('select, [type=date]');
  if (!logbook || logbook.dataset.version === fresh.dataset.version || choosing || renewing) return;
  renewing = true;
  void renew(logbook)
    .catch(() => {})
    .finally(() => {
      renewing = false;
    });
}

async function keepAsking(): Promise<void> {
  if (!document.hidden) await ask().catch(() => {});
  setTimeout(keepAsking, ASK_MS);
}

document.addEventListener('change', ({ target }) => {
  countTicks();
  if (!(target instanceof HTMLSelectElement)) return;
  if (target.form?.id === 'filters') target.form.requestSubmit();
  else target.blur();
});
// A phone that wakes must not show an old "Recording" as if it were new.
document.addEventListener('visibilitychange', showIfLost);
addEventListener('pageshow', countTicks);
setInterval(showIfLost, ASK_MS / 2);
setTimeout(keepAsking, ASK_MS);
