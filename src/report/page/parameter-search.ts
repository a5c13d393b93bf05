import { find } from './dom.js';

/** Filters the parameters by every word typed, in a name, a value or a remark. */
export function followParameterSearch(): void {
  const search = document.querySelector<HTMLInputElement>('#parameter-search');
  if (!search) return;
  const rows = [...document.querySelectorAll<HTMLElement>('#parameters dl div')];
  const filter = (): void => {
    const words = search.value.toLowerCase().split(/[\s*]+/);
    for (const row of rows) row.hidden = !words.every((word) => row.textContent.toLowerCase().includes(word));
    const shown = rows.filter((row) => !row.hidden).length;
    find('#parameter-count').textContent = shown === rows.length ? `${shown}` : `${shown} of ${rows.length}`;
  };
  search.hidden = false;
  search.addEventListener('input', filter);
  filter();
}
