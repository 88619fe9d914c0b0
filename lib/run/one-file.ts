import fs from 'node:fs';
import path from 'node:path';
import { type Options, settle } from '../options';
import { asBuffer } from '../source/encoding';
import { isPage, pageOf } from '../source/pages';
import { type Workspace, emptyWorkspace } from '../workspace/files';
import { isInside, projectAround, slashed } from '../workspace/scope';
import { configure } from './configuration';
import { migrate } from './migrate';
import { pathsFrom } from './project';
import type { Paths, Run } from './result';
import { type Study, study } from './study';
import { runHere } from './tasks';

function finish(studied: Study, file: string, root: string, paths: Paths): Run {
  const targets = new Set([...studied.targets].filter((each) => pageOf(each) === file));
  const migration = runHere(
    migrate({ ...studied, errors: studied.errors.filter((each) => each.path === file) }, targets, true),
  );
  return { ...migration, root, ...paths, strayLinks: [], applied: undefined };
}

/** Converts text that is a whole program by itself. */
export function runAlone(name: string, bytes: Uint8Array, options: Options): Run {
  const file = path.basename(name);
  const workspace: Workspace = {
    ...emptyWorkspace('.'),
    files: [{ path: file, kind: isPage(file) ? 'page' : 'code', role: 'target' }],
    named: [file],
  };
  return finish(runHere(study(workspace, () => bytes, settle(options))), file, '.', {
    shown: () => name,
    repositoryPrefix: '',
    patchFolder: '',
  });
}

function locate(file: string, cwd: string): { real: string; home: string | undefined } {
  const place = path.resolve(cwd, file);
  const real = fs.existsSync(place) ? fs.realpathSync(place) : place;
  return { real, home: projectAround(path.dirname(real)) };
}

/** Converts an editor's text for one file. The rest of its project is read from disk, and counts only as uses. */
export function runInProject(file: string, bytes: Uint8Array, cwd: string, options: Options): Run {
  const { real, home } = locate(file, cwd);
  if (!home) return runAlone(file, bytes, options);
  const { workspace, settings } = configure(
    { root: home, folders: [home], targets: [real], named: [real], strayLinks: [] },
    cwd,
    options,
  );
  const name = slashed(home, real);
  const studied = runHere(
    study(workspace, (each) => (each === name ? bytes : fs.readFileSync(path.join(home, each))), settings),
  );
  return finish(studied, name, home, pathsFrom(cwd, home, [real]));
}

/**
 * Converts files one at a time, each as if all the others stayed as they were when the first was asked for.
 * That is true of any order in which a host writes them, and lets one study of the project serve them all.
 */
export class Snapshot {
  private readonly studies = new Map<string, Study>();

  constructor(private readonly options: Options) {}

  run(file: string, bytes: Uint8Array, cwd: string): Run {
    if (!fs.existsSync(path.resolve(cwd, file))) return runAlone(file, bytes, this.options);
    const { real, home } = locate(file, cwd);
    const root = home ?? (isInside(cwd, real) ? cwd : path.dirname(real));
    const name = slashed(root, real);
    let studied = this.studies.get(root);
    const known = studied?.sources.bytes.get(name);
    if (!studied || (known && !asBuffer(known).equals(bytes))) {
      const { workspace, settings } = configure(
        { root, folders: [root], targets: [root], named: [], strayLinks: [] },
        cwd,
        this.options,
      );
      studied = runHere(
        study(workspace, (each) => (each === name ? bytes : fs.readFileSync(path.join(root, each))), settings),
      );
      this.studies.set(root, studied);
    }
    return finish(studied, name, root, pathsFrom(cwd, root, [real]));
  }
}
