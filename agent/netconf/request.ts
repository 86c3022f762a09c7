// RFC 6241 4.1, and RFC 7950 7.15.2 for actions.
import { Decoding } from '../../yang/codec/decoding.js';
import { type Invocation, InvocationBuilder } from '../../yang/codec/invocation-builder.js';
import { type Diagnostic, YangError } from '../../yang/error.js';
import type { OperationSchema, Schema } from '../../yang/schema/schema.js';
import { closestName, didYouMean } from '../../yang/suggest.js';
import { DataSink } from '../../yang/xml/data-sink.js';
import { NETCONF_NAMESPACE, YANG_NAMESPACE } from '../../yang/xml/namespaces.js';
import { IGNORE, isBlank, type XmlSink, type XmlTag } from '../../yang/xml/sink.js';
import type { Limits } from '../serving/limits.js';
import { protocolOperation } from './operations/index.js';
import { parameterSink, qualifyingSink } from './parameter-sink.js';
import { Payload } from './payload.js';
import type { Admission } from '../serving/admission.js';
import { chargeText } from '../../yang/meter.js';

/** Reads one `<rpc>`. A fault that ends the reading is thrown at once; any other by `invocation`. */
export class Request implements XmlSink {
  /** Set as soon as it has been read, so that even an error can carry the message-id. */
  rpc: XmlTag | undefined;
  /** What a protocol operation has in its anyxml parameters. */
  readonly payload: Payload;
  private readonly builder: InvocationBuilder;
  private operationTag: XmlTag | undefined;
  private isKnown = true;

  constructor(
    private readonly schema: Schema,
    private readonly limits: Limits,
    readonly admission: Admission,
  ) {
    this.builder = new InvocationBuilder(new Decoding(schema, admission.decoding), 'input');
    this.builder.onFound = (path) => admission.checkOperation(path);
    this.payload = new Payload(schema, admission);
  }

  /** For each piece of the message, before it is parsed. */
  admit(length: number, total: number): void {
    if (this.payload.isWrite) this.admission.checkWrite([], total);
    // The parser collects a text or a comment until it ends.
    this.admission.charge(length);
  }

  open(tag: XmlTag): XmlSink {
    if (tag.name !== 'rpc') refuseElement('unknown-element', tag.name, 'Expected <rpc>.');
    // The reply repeats these.
    for (const text of [
      ...tag.attributes.map(({ value }) => value),
      ...tag.scope.declared.values(),
    ]) {
      chargeText(this.admission, text);
    }
    this.rpc = tag;
    if (tag.namespace !== NETCONF_NAMESPACE) {
      const message = `<rpc> needs xmlns="${NETCONF_NAMESPACE}".`;
      const info = { badElement: 'rpc', badNamespace: tag.namespace };
      refuse({ tag: 'unknown-namespace', message, info });
    }
    if (!tag.attributes.some(({ name }) => name === 'message-id')) {
      const info = { badAttribute: 'message-id', badElement: 'rpc' };
      refuse({ tag: 'missing-attribute', message: '<rpc> needs a message-id.', info });
    }
    return {
      open: (child) => this.openOperation(child),
      text: (text) =>
        isBlank(text) || refuseElement('bad-element', 'rpc', '<rpc> holds an element, not text.'),
      close: () =>
        this.operationTag ?? refuseElement('missing-element', 'rpc', '<rpc> has no operation.'),
    };
  }

  get operationName(): string {
    return this.operationTag?.name ?? '';
  }

  /** Call it once, when the message has ended. */
  invocation(): Invocation {
    const tag = this.operationTag as XmlTag;
    if (!this.isKnown) throw this.unknownOperation(tag);
    const invocation = this.builder.invocation();
    if (isAction(tag) && invocation.path.length === 1) {
      const message = 'An RPC goes directly in <rpc>, without <action>.';
      throw new YangError({ tag: 'bad-element', message, info: { badElement: 'action' } });
    }
    return invocation;
  }

  private openOperation(tag: XmlTag): XmlSink {
    if (this.operationTag) {
      refuseElement('unknown-element', tag.name, `<${tag.name}> is a second operation in <rpc>.`);
    }
    this.operationTag = tag;
    if (isAction(tag)) return new DataSink(this.builder);
    const operation = operationMeantBy(tag, this.schema.root.operations);
    if (!operation) {
      this.isKnown = false;
      return IGNORE;
    }
    const qualified = { ...tag, namespace: operation.module.namespace };
    if (!protocolOperation(operation)) {
      const sink = new DataSink(this.builder).open(qualified);
      return tag.namespace === '' ? qualifyingSink(sink, operation.input) : sink;
    }
    const sink = new DataSink(this.builder, (node, any) => this.payload.take(operation, node, any));
    const context = { schema: this.schema, maxFilterElements: this.limits['filter-elements'] };
    const parameters = parameterSink(sink.open(qualified), operation.input, context);
    return operation.name === 'partial-lock' ? this.payload.notingScopes(parameters) : parameters;
  }

  private unknownOperation({ name, namespace }: XmlTag): YangError {
    const { operations } = this.schema.root;
    const message = `There is no operation "${name}" in ${namespace ? `"${namespace}"` : 'no namespace'}.`;
    return new YangError({
      tag: 'operation-not-supported',
      layer: 'protocol',
      message: message + adviceFor(name, operations),
    });
  }
}

const isAction = ({ name, namespace }: XmlTag) => name === 'action' && namespace === YANG_NAMESPACE;

/**
 * Ansible puts a bare `<lock>` into a prefixed envelope. A name in no namespace means the protocol's
 * own operation, or else the only one that has it.
 */
function operationMeantBy({ name, namespace }: XmlTag, operations: readonly OperationSchema[]) {
  const namesakes = operations.filter((operation) => operation.name === name);
  if (namespace !== '') return namesakes.find(({ module }) => module.namespace === namespace);
  return namesakes.length === 1 ? namesakes[0] : namesakes.find(protocolOperation);
}

function adviceFor(name: string, operations: readonly OperationSchema[]): string {
  if (name === 'action') return ` Give it xmlns="${YANG_NAMESPACE}".`;
  const namesake = operations.find((operation) => operation.name === name);
  if (namesake) return ` Give it xmlns="${namesake.module.namespace}".`;
  const names = operations.map((operation) => operation.name);
  return didYouMean(closestName(name, names));
}

function refuse(diagnostic: Diagnostic): never {
  throw new YangError({ ...diagnostic, layer: 'rpc' });
}

function refuseElement(tag: Diagnostic['tag'], badElement: string, message: string): never {
  refuse({ tag, message, info: { badElement } });
}
