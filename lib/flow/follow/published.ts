import type { Manifest } from '../../workspace/manifest';
import type { Resolver } from '../../workspace/resolve';
import { postOrder } from './cycles';
import type { Solver } from './solver';
import type { Spreading } from './spread';

const isPublishable = ({ private: isPrivate, name, main, exports }: Manifest): boolean =>
  isPrivate !== true && (name ?? main ?? exports) !== undefined;

const NOT_SHIPPED =
  /(^|\/)(tests?|spec|__tests__|examples?|bench(marks?)?|scripts|bin|docs?)\/|[.-](test|spec)\.\w+$|(^|\/)test\.\w+$/;

/**
 * What a published package hands out: the exports of its entry points. A file that no entry point loads may be
 * bundled, or loaded by its path, so its exports and globals count too.
 */
export function publications(solver: Solver, resolver: Resolver, paths: readonly string[]): Spreading[] {
  const { graph } = solver;
  const homes = new Set(
    [...resolver.manifests].filter(([, manifest]) => isPublishable(manifest)).map(([home]) => home),
  );
  const entries = new Set([...homes].flatMap((home) => resolver.entriesOf(home)));
  const edges = solver.imports.map((list) => list.map(({ file }) => file));
  const loaded = new Set(postOrder(edges, entries));
  const isShipped = paths.map((path) => homes.has(resolver.homeOf(path) ?? '') && !NOT_SHIPPED.test(path));
  const isPublic = (file: number): boolean => entries.has(file) || isShipped[file] === true;
  const event = 'published' as const;
  return [
    ...paths.flatMap((_, file) =>
      entries.has(file) || (isShipped[file] && !loaded.has(file))
        ? [{ cell: solver.exportsOf(file), event, operation: -1, doubt: 0 }]
        : [],
    ),
    ...solver.globalStores
      .filter((store) => isPublic(graph.file(store)))
      .map((store) => ({ cell: graph.b(store), event, operation: -1, doubt: 0 })),
  ];
}
