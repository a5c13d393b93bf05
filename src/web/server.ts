import type { Server } from 'node:http';
import Koa, { type Context } from 'koa';
import { boundedServer } from './guards/bounds.js';
import { checkHost } from './guards/host.js';
import { PasswordGuard } from './guards/password.js';
import { Refusal } from './refusal.js';
import { routes } from './routes.js';
import { Shelf } from './shelf/shelf.js';
import type { Glance } from './views/now.js';

const HEADERS = {
  'Cache-Control': 'no-store',
  // A report brings the rest of its policy in its own markup.
  'Content-Security-Policy': "frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};
/** A client that goes away or talks nonsense is no fault of the server's. */
const CLIENT_ERRORS =
  /^(ECONNRESET|EPIPE|ETIMEDOUT|ABORT_ERR|ERR_STREAM_PREMATURE_CLOSE|ERR_HTTP_REQUEST_TIMEOUT|HPE_)/;

export interface PageOptions {
  /** The folder of flights, as a real path. */
  readonly root: string;
  readonly password: string | undefined;
  /** Names that it may be reached under, besides this computer's own, in lower case. */
  readonly hosts: readonly string[];
  /** It must not reject. */
  glance(): Promise<Glance>;
  /** Is told of faults, and never of what a request holds. */
  warn(message: string): void;
}

/** The page's server, not yet listening. It only reads, and starts reading the folder at once. */
export function createPage({ root, password, hosts, glance, warn }: PageOptions): { server: Server; close(): void } {
  const guard = password === undefined ? undefined : new PasswordGuard(password);
  const shelf = new Shelf(root);
  const route = routes(shelf, glance);

  function admit({ req, method }: Context): void {
    checkHost(req.headers.host ?? '', req.socket.localAddress ?? '', hosts);
    // A whole URL there would name a host too.
    if (!/^\/(?!\/)/.test(req.url ?? '')) throw new Refusal(400, 'The address must be a path.');
    guard?.check(req.headers.authorization ?? '', req.socket.remoteAddress ?? '', performance.now());
    if (method !== 'GET' && method !== 'HEAD')
      throw new Refusal(405, 'This page is read-only.', { Allow: 'GET, HEAD', Connection: 'close' });
  }

  function fault(error: NodeJS.ErrnoException): void {
    if (error.name !== 'AbortError' && !CLIENT_ERRORS.test(error.code ?? '')) warn(`The page failed: ${error.message}`);
  }

  const app = new Koa().use(async (context) => {
    context.set(HEADERS);
    try {
      admit(context);
      await route(context);
    } catch (error) {
      if (!(error instanceof Refusal)) fault(error as Error);
      const refusal = error instanceof Refusal ? error : new Refusal(500, 'The page failed. Its log says why.');
      context.set(refusal.headers);
      context.status = refusal.status;
      context.type = 'text';
      context.body = `${refusal.message}\n`;
    }
  });
  shelf.refresh().catch(fault);
  const server = boundedServer(app.on('error', fault).callback());
  server.once('listening', () => server.on('error', fault));
  const close = (): void => {
    shelf.close();
    server.close().closeAllConnections();
  };
  return { server, close };
}
