import fs from 'node:fs';
import path from 'node:path';
import { chromium } from 'playwright-core';

/** `CHROMIUM`, or the first Chromium or Chrome on the path. */
export function findBrowser() {
  const folders = (process.env.PATH ?? '').split(path.delimiter);
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const places = names.flatMap((name) => folders.map((folder) => path.join(folder, name)));
  return process.env.CHROMIUM ?? places.find((place) => fs.existsSync(place));
}

export const launch = () => chromium.launch({ executablePath: findBrowser() });
