import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { type Dialect, loadDialect, MavlinkError } from '../../src/mavlink/index.js';
import { ROOT, tempFolder } from '../support/cli.js';
import { editsWith, mutate } from '../support/mavlink.js';

const message = (id, name, fields = '<field type="uint8_t" name="x"/>') =>
  `<messages><message id="${id}" name="${name}">${fields}</message></messages>`;
const file = (...parts) => `<?xml version="1.0"?>\n<mavlink>\n${parts.join('\n')}\n</mavlink>\n`;
const SPRAYER = file(
  '<include>minimal.xml</include>',
  '<enums><enum name="MAV_TYPE"><entry name="TANK" value="2**7"/><entry name="BOOM"/></enum></enums>',
  message(
    42_500,
    'SPRAYER',
    `<description>Flow &amp; level, at 20 °C</description> <!-- was: </message> -->
     <field type="uint8_t[3]" name="nozzles">One <b>each</b></field>
     <field type="float" name="flow" units="l/min"/>
     <extensions/>
     <field type="uint64_t" name="batch"/>`,
  ),
);

/** Writes the files, and loads the first. */
function load(files, folder = tempFolder()) {
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return loadDialect(join(folder, Object.keys(files)[0]));
}

describe('the bundled dialects', () => {
  it('build on each other', () => {
    const has = (name) => ['HEARTBEAT', 'ATTITUDE', 'AHRS2'].map((one) => !!loadDialect(name).message(one));
    expect([has('minimal'), has('common'), has(undefined)]).toEqual([
      [true, false, false],
      [true, true, false],
      [true, true, true],
    ]);
    expect(loadDialect().message(0)).toMatchObject({ name: 'HEARTBEAT', crcExtra: 50, length: 9 });
  });

  it('are what the generator writes', () => {
    const folder = tempFolder();
    const contents = (path) => readdirSync(path).map((name) => [name, readFileSync(join(path, name), 'utf8')]);
    execFileSync(process.execPath, [join(ROOT, 'scripts/dialects/generate.mjs'), folder]);
    expect(contents(folder)).toEqual(contents(join(ROOT, 'dialects')));
  });
});

describe("a user's dialect", () => {
  it('is laid out by size, with extensions last, and may add to an enum', () => {
    const dialect = load({ 'a.xml': SPRAYER });
    expect(dialect.message('SPRAYER')).toMatchObject({
      baseLength: 7,
      length: 15,
      fields: [
        { name: 'flow', offset: 0, units: 'l/min' },
        { name: 'nozzles', offset: 4, count: 3 },
        { name: 'batch', offset: 7, extension: true },
      ],
    });
    expect([2, 128, 129].map((n) => dialect.enum('MAV_TYPE').get(n))).toEqual(['MAV_TYPE_QUADROTOR', 'TANK', 'BOOM']);
  });

  it.each([
    ['a byte order mark', `\ufeff${SPRAYER}`],
    ['CRLF', SPRAYER.replaceAll('\n', '\r\n')],
    ['UTF-16 LE', Buffer.from(`\ufeff${SPRAYER}`, 'utf16le')],
    ['UTF-16 BE without a mark', Buffer.from(SPRAYER, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(SPRAYER, 'latin1')],
    ['the start of a comment in CDATA', SPRAYER.replace('Flow', '<![CDATA[<!-- </message>]]>')],
  ])('reads the same with %s', (_, content) => {
    expect(load({ 'a.xml': content }).messages()).toEqual(load({ 'a.xml': SPRAYER }).messages());
  });

  it('prefers an include beside it, and survives a cycle', () => {
    const dialect = load({
      'a.xml': file('<include>common.xml</include>', message(1, 'A')),
      'common.xml': file('<include>a.xml</include>', message(2, 'B')),
    });
    expect(dialect.messages().map(({ name }) => name)).toEqual(['A', 'B']);
  });

  it('can be laid over another, which fills in what it lacks', () => {
    const both = load({ 'a.xml': file(message(30, 'MINE')) }).over(loadDialect('common'));
    expect([30, 33, 'ATTITUDE'].map((key) => both.message(key)?.name)).toEqual([
      'MINE',
      'GLOBAL_POSITION_INT',
      undefined,
    ]);
  });

  const field = (type) => message(1, 'A', `<field type="${type}" name="x"/>`);
  it.each([
    ['a missing include', file('<include>gone.xml</include>'), /a\.xml includes gone\.xml, which is missing/],
    ['a clashing id', file('<include>minimal.xml</include>', message(0, 'A')), /a\.xml clashes with HEARTBEAT/],
    ['a clashing name', file(message(1, 'A'), message(2, 'A')), /A \(id 2\).*clashes with A \(id 1\)/],
    ['bad XML', file('<messages>', '</message>'), /a\.xml: line 4 is not well-formed/],
    ['other XML', '<html/>', /no <mavlink> element/],
    ['an empty file', '', /a\.xml/],
    ['an id out of range', file(message(2 ** 24, 'A')), /id from 0 to 16777215/],
    ['an unknown type', file(field('bool')), /A\.x has the unknown type "bool"/],
    ['too long a payload', file(field('double[32]')), /takes 256 bytes/],
    ['deep nesting', file('<a>'.repeat(50_000) + '</a>'.repeat(50_000)), /a\.xml.*nest/],
    ['unclosed tags', `<mavlink>${'<a>'.repeat(50_000)}`, /^.{0,400}$/s],
    ['unclosed comments', `<mavlink>${'<!--'.repeat(50_000)}`, /a\.xml/],
  ])('is refused for %s', (_, content, reason) => {
    expect(() => load({ 'a.xml': content })).toThrow(reason);
  });

  it('expands no entities', () => {
    const xml = `<!DOCTYPE mavlink [<!ENTITY name "minimal.xml">]><mavlink><include>&name;</include></mavlink>`;
    expect(() => load({ 'a.xml': xml })).toThrow(/includes &name;/);
  });

  it('lists the bundled names when it is not there', () => {
    expect(() => loadDialect('comon')).toThrow(/no dialect comon.*minimal, standard, common/);
  });

  it('either loads whole or is refused with a MavlinkError, however it is damaged', () => {
    const folder = tempFolder();
    const pieces = [
      '<',
      '>',
      '"',
      '&',
      '/>',
      '<!--',
      '<![CDATA[',
      '<?',
      '<!DOCTYPE a [',
      '__proto__',
      '<field/>',
      '\0',
    ];
    const edits = editsWith(fc.oneof(fc.constantFrom('', ...pieces), fc.string(), fc.uint8Array()));
    fc.assert(
      fc.property(edits, (made) => {
        let dialect: Dialect;
        try {
          dialect = load({ 'a.xml': mutate(Buffer.from(SPRAYER), made) }, folder);
        } catch (error) {
          return error instanceof MavlinkError;
        }
        dialect.enum('MAV_TYPE');
        return dialect.messages().every(({ length }) => length > 0 && length < 256);
      }),
    );
  });
});
