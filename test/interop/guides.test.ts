// Follows each guide from top to bottom. With UPDATE_FIGURES=1, its plots replace those in the docs.
import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { expect, it } from 'vitest';
import { blocksOf, PAGES, Reader } from '../support/manual.js';

// test/manual/srsran.py follows this one, since it needs a build of srsRAN.
const BY_HAND = 'docs/guides/srsran.md';

it.each(PAGES.filter((page) => page.startsWith('docs/guides/') && page !== BY_HAND))(
  '%s can be followed in an empty folder, and gives the plots that it shows',
  async (page) => {
    const reader = new Reader();
    for (const block of blocksOf(page)) await reader.follow(block);
    await reader.stop();
    const figures = readFileSync(page, 'utf8').match(/(?<=\]\(\.\.\/figures\/)[^)]+/g);
    expect(figures).not.toBeNull();
    for (const name of figures) {
      expect(statSync(reader.path(name)).size).toBeGreaterThan(5000);
      if (process.env.UPDATE_FIGURES) copyFileSync(reader.path(name), `docs/figures/${name}`);
    }
  },
);
