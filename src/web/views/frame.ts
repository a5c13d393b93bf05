import { hostname } from 'node:os';
import { escapeMarkup } from '../../mfx/export/common.js';
import type { Markup } from './html.js';

export const pageOf = (body: Markup): string =>
  `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Flights on ${escapeMarkup(hostname())}</title>
<link rel="icon" href="data:,">
<link rel="stylesheet" href="/page.css">
<script src="/page.js" defer></script>
</head>
<body>
${body.text}
</body>
</html>
`;
