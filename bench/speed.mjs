// Times whole processes side by side. Each figure is the median of several rounds, in which the commands take turns.
import fs from 'node:fs';
import path from 'node:path';
import {
  CACHE,
  RIVALS,
  UNPROTO,
  cached,
  freshCopy,
  hardware,
  must,
  printTable,
  three,
  tools,
  unpack,
} from './inputs.mjs';

const ROUNDS = Number(process.env.ROUNDS ?? 3);
const LARGE = ['openlayers@4.6.5', 'google-closure-library@20180204.0.0', 'cesium@1.60.0'];
const PEAK = `--import "data:text/javascript,process.on('exit',()=>console.log('\\npeak',process.resourceUsage().maxRSS))"`;

/** For each `[command, folder]`: seconds, and peak memory in MB. */
function race(runs, rounds = ROUNDS) {
  const samples = runs.map(() => []);
  for (let round = 0; round < rounds; round++) {
    runs.forEach(([command, cwd], index) => {
      const started = performance.now();
      // A repository may have files that do not parse, which makes the exit code 2.
      const output = must(`node ${PEAK} ${command} || test $? = 2`, cwd);
      const peaks = [...output.matchAll(/^peak (\d+)$/gm)].map((match) => Number(match[1]) / 1024);
      samples[index].push({ seconds: (performance.now() - started) / 1000, megabytes: Math.max(...peaks) });
    });
  }
  return samples.map((list) => list.sort((a, b) => a.seconds - b.seconds)[list.length >> 1]);
}

const application = (name, fill) =>
  freshCopy(name, (folder) => {
    fs.writeFileSync(path.join(folder, 'package.json'), '{ "private": true }');
    fill(folder);
  });

const copiesOfThree = (count) =>
  application(`three-${count}`, (folder) => {
    for (let copy = 0; copy < count; copy++) {
      for (const part of ['src', 'examples/js']) {
        const filter = (file) => file !== path.join(three(), 'examples/js/libs');
        fs.cpSync(path.join(three(), part), path.join(folder, `copy${copy}`, part), { recursive: true, filter });
      }
    }
  });

function generated(classes, methods) {
  const method = (name, index) =>
    `${name}.prototype.m${index} = function (a) {\n  var self = this;\n  return [a].map(function (b) { return self.size + b; });\n};\n`;
  const one = (name) =>
    `function ${name}(size) {\n  this.size = size;\n}\n${Array.from({ length: methods }, (_, index) => method(name, index)).join('')}new ${name}(1).m0(2);\n`;
  const text = Array.from({ length: classes }, (_, index) => one(`C${index}`)).join('\n');
  return application(`generated-${classes}-${methods}`, (folder) =>
    fs.writeFileSync(path.join(folder, 'main.js'), text),
  );
}

tools();
const unproto = `"${UNPROTO}"`;
const once = copiesOfThree(1);
const small = generated(1, 3);
const [ours, lebab, parser, tenCopies] = race([
  [unproto, once],
  [`"${RIVALS}" lebab`, once],
  [`"${RIVALS}" parse`, once],
  [unproto, copiesOfThree(10)],
]);
const [methods, moreMethods, classes, moreClasses] = race(
  [
    [1, 1000],
    [1, 10_000],
    [300, 3],
    [3000, 3],
  ].map((size) => [unproto, generated(...size)]),
);
const lebabCommand = `"${path.join(CACHE, 'node_modules/.bin/lebab')}" main.js --transform class,arrow`;
const [oursSmall, lebabSmall] = race(
  [
    [unproto, small],
    [lebabCommand, small],
  ],
  3 * ROUNDS,
);

const large = LARGE.map((name) => {
  const folder = cached(`large/${name}`, (into) => unpack(name, into));
  return [
    name,
    ...race([
      [unproto, folder],
      [`"${RIVALS}" parse`, folder],
    ]),
  ];
});

const row = (what, measured, against, base) => [
  what,
  `${measured.seconds.toFixed(2)} s`,
  `${measured.megabytes.toFixed(0)} MB`,
  against,
  `${base.seconds.toFixed(2)} s`,
  (measured.seconds / base.seconds).toFixed(2),
];
console.log(`${hardware()}.\n`);
printTable([
  ['dry run of unproto', 'time', 'peak memory', 'against', 'time', 'ratio'],
  row('three.js', ours, 'lebab', lebab),
  row('three.js', ours, '@babel/parser alone', parser),
  ...large.map(([name, measured, parsed]) => row(name, measured, '@babel/parser alone', parsed)),
  row('ten copies of three.js', tenCopies, 'one copy', ours),
  row('10,000 methods in one class', moreMethods, '1,000 methods', methods),
  row('3,000 classes in one file', moreClasses, '300 classes', classes),
  row('one small file', oursSmall, "lebab's command", lebabSmall),
]);
