// 3.2.
import type { Module } from '../../yang/schema/schema.js';
import type { Call } from './call.js';
import { extensionOf, numberOf, type Requests } from './messages.js';
import { ENCODINGS } from './values.js';

/** 2.6.1. The compiled schema keeps neither statement, and both stand in a module's header. */
function modelOf({ name, revision, text }: Module) {
  const argumentOf = (keyword: string) =>
    new RegExp(`^\\s*${keyword}\\s+"([^"]*)"`, 'm').exec(text)?.[1]?.replace(/\s+/g, ' ');
  const version = argumentOf('[\\w.-]+:openconfig-version') ?? revision;
  return { name, organization: argumentOf('organization'), version };
}

export function capabilities({ services }: Call, request: Requests['CapabilityRequest']) {
  extensionOf(request);
  return {
    supported_models: services.schema.modules.map(modelOf),
    supported_encodings: ENCODINGS.map((name) => numberOf('Encoding', name)),
    gNMI_version: '0.10.0',
  };
}
