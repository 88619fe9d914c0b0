import type { Cell } from '../../patterns/candidate';
import type { LinkTraits } from '../../patterns/model';
import type { Operation } from './graph';
import type { Solver } from './solver';
import type { External, FunctionValue, Value } from './values';

/** `Object.create(Parent.prototype)`, which is given a child's methods on its way to being the child's prototype. */
const isPrototypeInTheMaking = (value: Value): boolean => value.kind === 'object' && value.bases !== 0;

/** The solver's rules for how one object comes by another's properties: by its prototype, by a link, or by a copy. */
export class Inheritance {
  constructor(private readonly solver: Solver) {}

  prototypeOf(value: Value, result: Cell): void {
    if (value.kind === 'instance' || value.kind === 'self')
      this.solver.cells.add(result, this.solver.familyOf(value.of).prototype);
    else if (value.kind === 'object') this.solver.cells.connect(value.bases, result);
    else if (value.kind !== 'external') {
      const of = value.kind === 'function' ? value : value.of;
      const parents = this.solver.familyOf(of).parentCell;
      if (value.kind === 'function') this.solver.cells.connect(parents, result);
      else this.solver.cells.watch(parents, (parent) => this.solver.load(parent, 'prototype', result));
    }
  }

  setPrototype(target: Value, base: Value, operation: Operation): void {
    if (target.kind !== 'prototype') {
      if (target.kind === 'object' && base.kind === 'prototype') this.solver.familyOf(base.of).heirs.push(target);
      if (target.kind !== 'external') this.solver.cells.inherit(this.solver.ownTable(target), base.table);
      return this.solver.note(base, 'delegated', operation);
    }
    if (base.kind === 'object') {
      if (base.prototypeOf.includes(target)) return;
      base.prototypeOf.push(target);
      this.solver.cells.inherit(target.table, base.table);
      this.adoptFrom(target, base);
      this.solver.cells.watch(base.bases, (next) => this.setPrototype(target, next, operation));
    } else if (base.kind === 'external') {
      this.addParent(target.of, this.solver.external(base.path.replace(/\.prototype$/, ''), base.origin));
    } else if (base.kind !== 'function') {
      if (base.kind !== 'prototype') this.solver.note(base, 'delegated', operation);
      this.addParent(target.of, base.of);
    }
  }

  private addParent(child: FunctionValue, parent: FunctionValue | External): void {
    const family = this.solver.familyOf(child);
    if (child === parent || family.parents.includes(parent)) return;
    family.parents.push(parent);
    this.solver.cells.add(family.parentCell, parent);
    if (parent.kind === 'external') return;
    const above = this.solver.familyOf(parent);
    above.children.push(child);
    this.solver.cells.inherit(family.instance.table, above.instance.table);
    this.solver.cells.inherit(above.self.table, family.self.table);
    this.solver.cells.connect(family.constructors, above.constructors);
  }

  linkTo(child: Value, parents: Cell, traits: LinkTraits): void {
    if (child.kind !== 'function') return;
    this.solver.cells.watch(parents, (parent) => {
      if (parent.kind !== 'function' && parent.kind !== 'external') return;
      this.addParent(child, parent);
      if (traits.statics !== 'none') this.solver.cells.inherit(child.table, parent.table);
      for (const { name, onPrototype, isPrototype } of traits.extras) {
        const slot = this.solver.cells.slot(
          onPrototype ? this.solver.familyOf(child).instance.table : child.table,
          name,
        );
        if (isPrototype) this.solver.load(parent, 'prototype', slot);
        else this.solver.cells.add(slot, parent);
      }
    });
  }

  linkByCall(call: Operation, traits: LinkTraits): void {
    const children = this.solver.graph.argument(call, traits.childIndex);
    this.solver.cells.connect(children, this.solver.graph.b(call));
    this.solver.cells.watch(children, (child) => {
      if (traits.replaces) this.solver.note(child, 'relinked', call);
      this.linkTo(child, this.solver.graph.argument(call, traits.parentIndex), traits);
    });
    if (traits.statics === 'copied')
      this.solver.noteAll(this.solver.graph.argument(call, traits.parentIndex), 'walked', call);
  }

  /** A function whose `this` is in the cell `self` is a method of `holder`. */
  adopt(holder: Value, self: Cell, isPassingOn = false): void {
    if (holder.kind === 'object') {
      if (holder.selves.includes(self)) return;
      holder.selves.push(self);
      for (const adopter of holder.adopters) this.adopt(adopter, self, isPrototypeInTheMaking(adopter));
    }
    if (holder.kind !== 'external' && !isPassingOn)
      this.solver.cells.add(self, 'of' in holder ? this.solver.familyOf(holder.of).self : holder);
  }

  private adoptFrom(holder: Value, source: Value): void {
    if (source.kind !== 'object' || source === holder || source.adopters.includes(holder)) return;
    source.adopters.push(holder);
    for (const self of source.selves) this.adopt(holder, self, isPrototypeInTheMaking(holder));
  }

  copyInto(target: Value, sources: Cell, which: 'own' | 'all', operation: Operation): void {
    if (target === this.solver.guess) return;
    const isQuiet = this.solver.graph.isQuiet(operation);
    if (!isQuiet) this.solver.note(target, 'received', operation, sources);
    this.solver.cells.watch(sources, (source) => {
      if (!isQuiet) this.solver.note(source, 'copied', operation);
      if (!isQuiet) this.solver.note(source, which === 'own' ? 'listed' : 'walked', operation);
      this.solver.cells.inherit(this.solver.ownTable(target), source.table);
      this.adoptFrom(target, source);
    });
  }

  /** `Object.assign(target, …sources)`, with the target at argument `first`. */
  copyByCall(call: Operation, which: 'own' | 'all', first = 0): void {
    const [targets = 0, ...sources] = this.solver.graph.arguments(call).slice(first);
    this.solver.cells.connect(targets, this.solver.graph.b(call));
    for (const cell of sources) {
      this.solver.cells.watch(targets, (target) => this.copyInto(target, cell, which, call));
      // The sources are enumerated even when nothing is known of the target.
      this.solver.noteAll(cell, which === 'own' ? 'listed' : 'walked', call);
      this.solver.noteAll(cell, 'copied', call);
    }
  }
}
