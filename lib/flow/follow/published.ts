import { postOrder } from './cycles';
import type { Solver } from './solver';
import type { Table, Value } from './values';
import type { Manifest, Resolver } from '../../workspace/resolve';

const isPublishable = ({ private: isPrivate, name, main, exports }: Manifest): boolean =>
  isPrivate !== true && (name ?? main ?? exports) !== undefined;

const NOT_SHIPPED =
  /(^|\/)(tests?|spec|__tests__|examples?|bench(marks?)?|scripts|bin|docs?)\/|[.-](test|spec)\.\w+$|(^|\/)test\.\w+$/;

/**
 * The values that a published package hands out: what its entry points export, and what that holds or returns.
 * A file that no entry point loads may be bundled, or loaded by its path, so its exports and globals count too.
 */
export function publishedValues(solver: Solver, resolver: Resolver, paths: readonly string[]): Set<Value> {
  const { cells, graph } = solver;
  const found = new Set<Value>();
  const add = (cell: number): void => cells.valuesIn(cell).forEach((value) => found.add(value));
  const homes = new Set(
    [...resolver.manifests].filter(([, manifest]) => isPublishable(manifest)).map(([home]) => home),
  );
  const entries = new Set([...homes].flatMap((home) => resolver.entriesOf(home)));
  const loaded = new Set(
    postOrder(
      solver.imports.map((list) => list.map(({ file }) => file)),
      entries,
    ),
  );
  const isShipped = paths.map((path) => homes.has(resolver.homeOf(path) ?? '') && !NOT_SHIPPED.test(path));
  paths.forEach((_, file) => {
    if (entries.has(file) || (isShipped[file] && !loaded.has(file))) add(solver.exportsOf(file));
  });
  const isPublic = (file: number): boolean => entries.has(file) || isShipped[file] === true;
  for (const store of solver.globalStores) if (isPublic(graph.file(store))) add(graph.b(store));

  const tables = new Set<Table>();
  const open = (table: Table): void => {
    if (tables.has(table)) return;
    tables.add(table);
    for (const [name, cell] of table.slots) if (!/^(_|#|super_$)/.test(name)) add(cell);
    table.sources.forEach(open);
  };
  for (const value of found) {
    if (value.kind === 'external') continue;
    open(value.kind === 'self' ? solver.familyOf(value.of).instance.table : value.table);
    if (value.kind !== 'function') continue;
    add(graph.cellIn(value.file, value.fact.result));
    if (value.family) found.add(value.family.instance);
  }
  return found;
}
