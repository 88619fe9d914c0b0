import path from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, readFiles } from '../support.mjs';

test('no module of lib imports itself by way of others', () => {
  const sources = readFiles(path.join(ROOT, 'lib'));
  const importsOf = (file) =>
    [...sources[file].matchAll(/^(?:import|export|\}) [^'\n]*from '(\.[^']*)';$/gm)].map(([, specifier]) => {
      const stem = path.posix.join(path.posix.dirname(file), specifier.replace(/\.js$/, ''));
      return `${stem}.ts` in sources ? `${stem}.ts` : path.posix.join(stem, 'index.ts');
    });
  const [done, circles] = [new Set(), []];
  const visit = (file, way) => {
    if (way.includes(file)) circles.push([...way.slice(way.indexOf(file)), file].join(' > '));
    else if (!done.has(file))
      for (const next of importsOf(file).filter((each) => each in sources)) visit(next, [...way, file]);
    done.add(file);
  };
  for (const file of Object.keys(sources)) visit(file, []);
  expect(importsOf('index.ts')).toContain('run/project.ts');
  expect(circles).toEqual([]);
});
