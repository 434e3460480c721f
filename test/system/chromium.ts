import fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const onPath = () =>
  process.env
    .PATH!.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find((path) => fs.existsSync(path));

/** Starts the browser that CHROMIUM names, or else the one on the PATH, or else Playwright's own. */
export const launchChromium = () => chromium.launch({ executablePath: process.env.CHROMIUM ?? onPath() });
