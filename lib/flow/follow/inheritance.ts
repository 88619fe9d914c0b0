import type { Variable } from '../../patterns/candidate';
import type { LinkTraits } from '../../patterns/model';
import { append } from '../../source/collections';
import { via } from './variables';
import type { Operation } from './graph';
import { type Heap, noteOf } from './heap';
import { DOUBTS } from './limits';
import { type External, type FunctionValue, type Value, isPlaceholder } from './values';

/** `Object.create(Parent.prototype)`, which is given a child's methods on its way to being the child's prototype. */
const isPrototypeInTheMaking = (value: Value): boolean => value.kind === 'object' && value.bases !== 0;

/** How one object comes by another's properties: by its prototype, by a link, or by a copy. */
export class Inheritance {
  constructor(private readonly heap: Heap) {}

  setPrototype(target: Value, base: Value, operation: Operation): void {
    const { heap } = this;
    if (target.kind === 'external') return heap.escape(base, noteOf('unfollowed', operation));
    if (target.kind !== 'prototype') {
      if (target.kind === 'object' && base.kind === 'prototype') {
        heap.familyOf(base.of).derivedObjects.push(target);
        append(heap.derivedFrom, target, base.of);
      }
      if (!isPlaceholder(base)) heap.derive(heap.ownTable(target), base.table, operation);
      return heap.note(base, 'delegated', operation);
    }
    if (base.kind === 'object') {
      if (base.prototypeOf.includes(target)) return;
      base.prototypeOf.push(target);
      if (!isPrototypeInTheMaking(base)) heap.note(base, 'delegated', operation);
      heap.derive(target.table, base.table, operation);
      this.adoptFrom(target, base);
      heap.variables.watch(base.bases, (next) => this.setPrototype(target, next, operation));
    } else if (base.kind === 'external') this.addParent(target.of, heap.externals.ownerOf(base), operation);
    else if (base.kind !== 'function') {
      if (base.kind !== 'prototype') heap.note(base, 'delegated', operation);
      this.addParent(target.of, base.of, operation);
    }
  }

  /** `object.__proto__ = base`: an object that exists loses the prototype that it was made with. */
  replacePrototype(target: Value, bases: Variable, operation: Operation): void {
    if (target.kind !== 'prototype') this.heap.note(target, 'relinked', operation, bases);
    this.heap.variables.watch(bases, (base) => this.setPrototype(target, base, operation));
  }

  private addParent(child: FunctionValue, parent: FunctionValue | External, operation: Operation): void {
    const { heap } = this;
    const family = heap.familyOf(child);
    if (child === parent || family.parents.includes(parent)) return;
    if (heap.isGuessing) return heap.escape(parent, noteOf('doubtful', operation));
    family.parents.push(parent);
    heap.variables.add(family.parentVariable, parent, via(operation));
    if (parent.kind === 'external') {
      // A parent's methods get the instance as their `this`. Those of the standard library do nothing unusual with it.
      const isStandard = /^(events|stream|Object|Array)$|Error/.test(parent.spelling?.library.name ?? '');
      if (!isStandard) heap.escape(family.self, noteOf('kept', operation), 0);
      return;
    }
    const above = heap.familyOf(parent);
    above.children.push(child);
    heap.derive(family.instance.table, above.instance.table, operation, 0);
    heap.inherit(above.self.table, family.self.table, 0);
    heap.variables.connect(family.constructors, above.constructors, 0, 0);
  }

  linkTo(child: Value, parents: Variable, traits: LinkTraits, operation: Operation): void {
    const { heap } = this;
    if (child.kind !== 'function') return;
    heap.variables.watch(parents, (parent) => {
      if (parent.kind !== 'function' && parent.kind !== 'external') return;
      this.addParent(child, parent, operation);
      if (traits.statics !== 'none' && !isPlaceholder(parent)) heap.derive(child.table, parent.table, operation);
      for (const { name, onPrototype, isPrototype } of traits.extras) {
        const table = onPrototype ? heap.familyOf(child).instance.table : child.table;
        const variable = heap.property(table, name);
        if (isPrototype) heap.read(parent, 'prototype', variable, via(operation));
        else heap.variables.add(variable, parent, via(operation));
      }
    });
  }

  /** `inherits(Child, Parent)` */
  linkByCall(call: Operation, args: readonly Variable[], result: Variable, traits: LinkTraits): void {
    const { heap } = this;
    const [children = 0, parents = 0] = [args[traits.childIndex], args[traits.parentIndex]];
    if (!traits.givesPrototype) heap.variables.connect(children, result, via(call, true));
    heap.variables.watch(children, (child) => {
      if (traits.givesPrototype) heap.read(child, 'prototype', result, via(call, true));
      if (traits.replaces) heap.note(child, 'relinked', call);
      // The child is not known, so nothing shows whether it calls its parent.
      if (isPlaceholder(child)) heap.variables.escape(parents, noteOf('unfollowed', call));
      this.linkTo(child, parents, traits, call);
      if (traits.takesMembers) this.fill(child, args[2] ?? 0, call);
    });
    if (traits.statics === 'copied') heap.noteAll(parents, 'walked', call);
  }

  /** A helper copies these members onto a constructor's prototype. */
  private fill(child: Value, members: Variable, call: Operation): void {
    const { heap } = this;
    if (child.kind !== 'function') return heap.variables.escape(members, noteOf('unfollowed', call));
    heap.noteAll(members, 'walked', call);
    heap.variables.watch(members, (each) => {
      const { prototype } = heap.familyOf(child);
      if (each.kind === 'object') this.setPrototype(prototype, each, call);
      else if (!isPlaceholder(each)) heap.copy(prototype, each, call, heap.variables.doubt);
    });
  }

  /** A function is a method of `holder`. */
  adopt(holder: Value, method: FunctionValue, isPassingOn = false): void {
    const { heap } = this;
    if (holder.kind === 'object') {
      if (holder.methods.includes(method)) return;
      holder.methods.push(method);
      for (const adopter of holder.adopters) this.adopt(adopter, method, isPrototypeInTheMaking(adopter));
    }
    if (isPassingOn) return;
    method.isMethod ||= 'of' in holder;
    const self = 'of' in holder ? heap.familyOf(holder.of).self : holder;
    heap.variables.add(
      heap.graph.variableIn(method.file, method.fact.self),
      self.kind === 'external' ? heap.externals.unknown : self,
    );
  }

  private adoptFrom(holder: Value, source: Value): void {
    if (source.kind !== 'object' || source === holder || source.adopters.includes(holder)) return;
    source.adopters.push(holder);
    for (const method of source.methods) this.adopt(holder, method, isPrototypeInTheMaking(holder));
  }

  /** The properties of every source are copied to every target. Without `which`, the code's own loop enumerates. */
  copy(targets: Variable, sources: Variable, which: 'own' | 'all' | undefined, operation: Operation): void {
    const { heap } = this;
    if (!sources) return;
    if (which) {
      heap.noteAll(sources, 'copied', operation);
      heap.noteAll(sources, which === 'own' ? 'listed' : 'walked', operation);
    }
    heap.variables.watch(targets, (target) => {
      if (target.kind === 'external' && target !== heap.externals.global)
        heap.variables.escape(sources, noteOf('kept', operation));
      if (isPlaceholder(target)) return;
      if (which) heap.note(target, 'received', operation, sources);
      heap.variables.watch(sources, (source) => {
        if (isPlaceholder(source)) return;
        if (heap.copy(target, source, operation, heap.variables.doubt + (which ? 0 : DOUBTS.copyLoop)))
          this.adoptFrom(target, source);
      });
    });
  }
}
