// Makes sure that the tests have a browser: one that is there already, Debian's, or else Playwright's own.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { chromium } from 'playwright-core';
import { findBrowser } from '../test/browser.mjs';

const succeeds = (command) => spawnSync(command, { shell: true, stdio: 'inherit' }).status === 0;
const hasBrowser = () => findBrowser() !== undefined || fs.existsSync(chromium.executablePath());

if (!hasBrowser() && process.getuid?.() === 0 && fs.existsSync('/etc/debian_version'))
  succeeds(
    'apt-get update -qq && DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends chromium',
  );
if (!hasBrowser() && !succeeds('npx playwright-core install chromium')) {
  console.error('The tests need Chromium. Install it, or set CHROMIUM to its path.');
  process.exitCode = 1;
}
