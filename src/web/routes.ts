import { readFile } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Context } from 'koa';
import { Downloads } from './downloads/downloads.js';
import { Refusal } from './refusal.js';
import { filtered, queryOf } from './shelf/query.js';
import type { Shelf } from './shelf/shelf.js';
import { pageOf } from './views/frame.js';
import { html, type Markup } from './views/html.js';
import { logbookView, versionOf } from './views/logbook.js';
import { type Glance, nowView } from './views/now.js';

/** A page waits this long for the folder to be read, and then shows what there is. */
const PATIENCE_MS = 500;
const OWN_POLICY =
  "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; base-uri 'none'; " +
  "form-action 'self'; frame-ancestors 'none'";

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    throw new Refusal(400, 'The address is garbled. Start again from the logbook.');
  }
}

export function routes(shelf: Shelf, glance: () => Promise<Glance>): (context: Context) => Promise<void> {
  const downloads = new Downloads(shelf);
  const top = (now: Glance): Markup => nowView(now, versionOf(shelf, now.undelivered));

  function show(context: Context, type: string, body: string | Buffer): void {
    context.set('Content-Security-Policy', OWN_POLICY);
    context.type = type;
    context.body = body;
  }

  async function logbook(context: Context, parameters: URLSearchParams): Promise<void> {
    const [now] = await Promise.all([glance(), Promise.race([shelf.refresh(), sleep(PATIENCE_MS, 0, { ref: false })])]);
    const view = logbookView(shelf, now.undelivered, queryOf(parameters), Number(parameters.get('page')));
    show(context, 'html', pageOf(html`${top(now)}${view}`));
  }

  /** The ticked flights, or else all that pass the filters. */
  async function download(context: Context, parameters: URLSearchParams): Promise<void> {
    await shelf.refresh();
    const ticked = new Set(parameters.getAll('flight'));
    const flights = filtered(shelf.flights, queryOf(parameters)).filter(
      ({ entry }) => ticked.size === 0 || ticked.has(shelf.nameOf(entry)),
    );
    await downloads.many(context, flights, parameters.get('as') ?? 'mfx');
  }

  return async (context) => {
    const [, first, ...rest] = decoded(context.path).split('/');
    const parameters = new URLSearchParams(context.querystring);
    if (first === 'files') return downloads.stored(context, rest.join('/'));
    if (first === 'report') return downloads.converted(context, rest.join('/'), undefined);
    if (first === 'export') return downloads.converted(context, rest.slice(1).join('/'), rest[0] ?? '');
    switch (context.path) {
      case '/':
        return logbook(context, parameters);
      case '/now':
        // The banner must not wait for the disk. A new flight shows at a later asking.
        shelf.refresh().catch((error: unknown) => context.app.emit('error', error));
        return show(context, 'html', top(await glance()).text);
      case '/download':
        return download(context, parameters);
      case '/page.js':
      case '/page.css':
        return show(
          context,
          context.path.slice('/page.'.length),
          await readFile(new URL(`../web${context.path}`, import.meta.url)),
        );
      default:
        throw new Refusal(404, 'There is no such page. The logbook is at /.');
    }
  };
}
